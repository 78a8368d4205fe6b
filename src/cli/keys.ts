import { Option, type Command } from 'commander';
import { ROLES, type Role } from '../api/endpoint.js';
import { examples } from './options.js';
import { note, show, table, time } from './output.js';
import { clientOf, collect, findAmong, remoteCommand } from './remote.js';

export function addKeyCommands(program: Command): void {
  const keys = program.command('keys').description('make, list and revoke keys');
  examples(keys, 'keys create night-shift --role operator', 'keys revoke night-shift');

  remoteCommand(keys, 'list', 'list the keys', { isDefault: true }).action(async (_options, command: Command) => {
    show(command, { items: await collect(clientOf(command).all('listKeys', {})) }, ({ items }) =>
      table(
        ['id', 'name', 'role', 'made (UTC)', 'revoked (UTC)'],
        items.map(({ id, name, role, createdAt, revokedAt }) => [
          id.slice(0, 8),
          name,
          role,
          time(createdAt),
          time(revokedAt ?? ''),
        ]),
      ),
    );
  });

  remoteCommand(keys, 'create <name>', 'make a key, and print its secret')
    .addOption(new Option('--role <role>').choices(ROLES).makeOptionMandatory())
    .action(async (name: string, { role }: { role: Role }, command: Command) => {
      show(command, await clientOf(command).createKey({ name, role }), ({ key }) => {
        note(`The ${role} key of ${name}. It is shown only now:`);
        return key;
      });
    });

  remoteCommand(keys, 'revoke <key>', 'revoke a key by its name or id, and close its sockets').action(
    async (wanted: string, _options, command: Command) => {
      const khop = clientOf(command);
      const valid = async function* () {
        for await (const key of khop.all('listKeys', {})) if (!key.revokedAt) yield key;
      };
      const { id, name } = await findAmong(valid(), 'key', wanted);
      await khop.revokeKey({ id });
      show(command, { id, name }, () => `Revoked ${name}.`);
    },
  );
}
