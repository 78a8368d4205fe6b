import { respell } from '../../api/remedies.js';
import { ALL_OPTIONS, type Option } from './reading-options.js';

/** The server's remedies name the fields of the API. This names the controls of the form instead. */
export function inFormWords(message: string, more: Option<string>[] = []): string {
  return respell(message, (name, value) => {
    const option = [...more, ...ALL_OPTIONS].find((candidate) => candidate.name === name);
    const choice = value && (option?.choices?.[value] ?? value.replace(/^"|"$/g, ''));
    return option && `“${option.label}”${choice ? ` to “${choice}”` : ''}`;
  });
}
