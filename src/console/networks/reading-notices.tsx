import type { Warning } from '../../client/index.js';
import { Notice } from '../ui/states.js';
import { inFormWords } from './reading-words.js';

export function Warnings({ title, warnings }: { title?: string; warnings: Warning[] }) {
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warn">
      {title && <strong>{title}</strong>}
      <ul aria-label="Warnings" className={warnings.length > 1 ? 'bullets' : undefined}>
        {warnings.map(({ message }, index) => (
          <li key={index}>{inFormWords(message)}</li>
        ))}
      </ul>
    </Notice>
  );
}

export function ReadingFailure({ error }: { error: Error | null }) {
  return error && <Notice tone="bad">{inFormWords(error.message)}</Notice>;
}
