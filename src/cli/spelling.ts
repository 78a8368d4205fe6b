import type { Command } from 'commander';
import { respell } from '../api/remedies.js';

/** The fields of the API whose flags have another name. */
const FLAG_NAMES: Record<string, string | undefined> = {
  defaultAcceptance: 'acceptance',
  defaultProbability: 'probability',
};

let commands: readonly Command[] = [];

/** Names the command that is running. Its siblings count too: `networks show` repeats the warnings of `networks add`. */
export function spellOptionsFor(command: Command): void {
  commands = [command, ...(command.parent?.parent ? command.parent.commands : [])];
}

/** A message of the API, with flags in place of the fields that it names. */
export function inFlags(message: string): string {
  const options = commands.flatMap((command) => command.options);
  return respell(message, (name, value) => {
    const option = options.find((option) => [name, FLAG_NAMES[name]].includes(option.attributeName()));
    const takesValue = option?.required || option?.optional;
    return takesValue && value !== undefined ? `${option.long} ${value}` : option?.long;
  });
}
