import type { Warning } from '../../client/index.js';
import { Notice } from '../ui/states.js';
import type { Option } from './reading-options.js';
import { inFormWords } from './reading-words.js';

interface Form {
  /** The form's own controls, for remedies to name. */
  options?: Option<string>[];
}

export function Warnings({ title, warnings, options }: { title?: string; warnings: Warning[] } & Form) {
  if (warnings.length === 0) return null;
  return (
    <Notice tone="warn">
      {title && <strong>{title}</strong>}
      <ul aria-label="Warnings" className={warnings.length > 1 ? 'bullets' : undefined}>
        {warnings.map(({ message }, index) => (
          <li key={index}>{inFormWords(message, options)}</li>
        ))}
      </ul>
    </Notice>
  );
}

export function ReadingFailure({ error, options }: { error: Error | null } & Form) {
  return error && <Notice tone="bad">{inFormWords(error.message, options)}</Notice>;
}
