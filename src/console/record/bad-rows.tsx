import type { ReactNode } from 'react';
import type { Problem } from '../../api/problems.js';
import { plural } from '../../api/words.js';
import { inFormWords } from '../networks/reading-words.js';
import { Table } from '../ui/table.js';
import { IMPORT_CONTROLS } from './import-options.js';

const SHOWN = 10;

interface Props {
  problem: Problem;
  download: ReactNode;
  onUnknown: (unknown: 'add' | 'skip') => void;
}

/** The rows for which a file was refused, and the ways on. */
export function BadRows({ problem: { badRows = [], badRowCount = 0 }, download, onUnknown }: Props) {
  if (badRowCount === 0) return null;
  return (
    <>
      <div className="row">
        {badRows.some(({ code }) => code === 'unknown_user' || code === 'unknown_edge') && (
          <>
            <button onClick={() => onUnknown('add')}>Add new players and pairs</button>
            <button onClick={() => onUnknown('skip')}>Skip their rows</button>
          </>
        )}
        {download}
      </div>
      {badRowCount > 1 && (
        <Table
          label="Bad rows"
          rows={badRows.slice(0, SHOWN)}
          keyOf={({ line }) => line}
          columns={[
            { name: 'Line', cell: ({ line }) => line },
            { name: 'What is wrong', cell: ({ reason }) => inFormWords(reason, IMPORT_CONTROLS) },
          ]}
        />
      )}
      {badRowCount > SHOWN && <small>The download has all {plural(badRowCount, 'bad row')}.</small>}
    </>
  );
}
