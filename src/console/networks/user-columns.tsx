import { valueWords } from '../../api/attribute-words.js';
import type { NetworkUser } from '../../client/index.js';
import { amount, percent } from '../ui/format.js';
import { UserName } from '../ui/marks.js';
import type { Column } from '../ui/table.js';

export const USER_COLUMNS: Column<NetworkUser>[] = [
  {
    name: 'User',
    cell: ({ id, label, attributes }) => (
      <>
        <UserName user={id} label={label} />
        {attributes && <small>{valueWords(attributes)}</small>}
      </>
    ),
  },
  { name: 'Friends', kind: 'number', cell: ({ degree }) => amount(degree) },
  { name: 'Accepts', kind: 'number', cell: ({ acceptance }) => percent(acceptance) },
];
