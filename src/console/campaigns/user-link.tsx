import { UserName, type Named } from '../ui/marks.js';
import { useCampaign } from './context.js';

/** A user's name, leading to their story. */
export function UserLink({ user, label }: Named) {
  return (
    <a className="user-link" href={useCampaign().linkTo('story', { user })}>
      <UserName user={user} label={label} />
    </a>
  );
}
