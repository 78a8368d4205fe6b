import type { Understood } from '../../client/index.js';
import { FORMATS, WEIGHTS } from './reading-options.js';

export function HowRead({ understood }: { understood: Understood }) {
  const { file, format, gzip, encoding, delimiter, sheet, header, columns, weights } = understood;
  const facts = [
    (FORMATS as Record<string, string | undefined>)[format] ?? format,
    gzip && 'gzipped',
    encoding,
    delimiter && `split by ${delimiter}`,
    sheet && `${format === 'xlsx' ? 'sheet' : 'file'} “${sheet}”`,
    header !== undefined && (header ? 'with a header' : 'no header'),
    weights && `weights: ${WEIGHTS[weights].toLowerCase()}`,
  ];
  return (
    <div>
      <strong>{file}</strong>
      <small>{facts.filter(Boolean).join(' · ')}</small>
      {columns && (
        <ul className="row chips" aria-label={`Columns of ${file}`}>
          {columns.map(({ name, readAs }, index) => (
            <li key={index} className={readAs === 'ignored' ? 'badge plain' : 'badge info'}>
              {name} → {readAs}
            </li>
          ))}
        </ul>
      )}
    </div>
  );
}
