import { DEFAULT_OPTIONS, NETWORK_OPTIONS, USERS_OPTIONS } from './reading-options.js';

const OPTIONS = [...DEFAULT_OPTIONS, ...NETWORK_OPTIONS, ...USERS_OPTIONS];
const REMEDY = new RegExp(
  `\\b([Ss]et|(?<=Column )and) (${OPTIONS.map(({ name }) => name).join('|')})\\b(?:=(\\w+))?`,
  'g',
);

/** The server's remedies name the fields of the API. This names the controls of the form instead. */
export function inFormWords(message: string): string {
  return message.replace(REMEDY, (whole, verb: string, name: string, value?: string) => {
    const option = OPTIONS.find((candidate) => candidate.name === name);
    return option ? `${verb} “${option.label}”${value ? ` to “${option.choices?.[value] ?? value}”` : ''}` : whole;
  });
}
