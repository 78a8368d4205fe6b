// Zod tries `new Function` as it builds a schema, which the content security policy reports. So this is imported first.
import { config } from 'zod';

config({ jitless: true });
