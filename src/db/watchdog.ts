// A process of its own that runs Postgres, and stops it when standard input closes: that happens however khop ends,
// kill -9 included.
import { spawn } from 'node:child_process';

const [program, args, account] = JSON.parse(process.argv[2]) as [string, string[], { uid?: number; gid?: number }];
const postgres = spawn(program, args, { ...account, cwd: '/', stdio: ['ignore', 2, 2] });
postgres.on('exit', (code) => process.exit(code ?? 1));
process.stdin.on('close', () => postgres.kill('SIGINT')).resume();
