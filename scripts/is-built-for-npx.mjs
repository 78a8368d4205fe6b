// npm runs `prepare` before each `npx khop` in the checkout. A build there would make every command wait, and replace
// the files of a running server, so `prepare` leaves it out when this succeeds.
import fs from 'node:fs';

process.exit(process.env.npm_command === 'exec' && fs.existsSync('dist/console/index.html') ? 0 : 1);
