// An id that has been erased may turn up again in a request. It must not reach the log or a stored reply.
import type { Command } from './command.js';
import type { CampaignState, Screen } from './state.js';

const UNCHANGED: Screen = (value) => value;

export function screenOf(state: CampaignState): Screen {
  return state.bars?.lists.find(({ screen }) => screen)?.screen ?? UNCHANGED;
}

/**
 * For a command that reports what happened. It is decided with stand-ins in place of erased ids, so that what they did
 * counts, and counts once. To any other command an erased id is an unknown user.
 */
export function withStandIns<Input extends { expectedVersion?: number }>(commandOf: (input: Input) => Command) {
  return (input: Input): Command => {
    let [screen, command] = [UNCHANGED, commandOf(input)];
    function commandFor(state: CampaignState): Command {
      if (screenOf(state) !== screen) command = commandOf((screen = screenOf(state))(input));
      return command;
    }
    return {
      expectedVersion: input.expectedVersion,
      invitees: command.invitees && ((state) => commandFor(state).invitees?.(state) ?? []),
      decide: (state, circumstances) => commandFor(state).decide(state, circumstances),
      notes: (state) => command.notes?.(state) ?? {},
    };
  };
}
