import type { Named } from '../../api/names.js';
import { UserName } from '../ui/marks.js';
import { useCampaign } from './context.js';
import { useLabels } from './labels.js';

/** A user's name, leading to their story. Without `label`, theirs is looked up; null says that they have none. */
export function UserLink({ user, label }: Named) {
  const found = useLabels(label === undefined ? [user] : []).get(user);
  return (
    <a className="user-link" href={useCampaign().linkTo('story', { user })}>
      <UserName user={user} label={label ?? found} />
    </a>
  );
}
