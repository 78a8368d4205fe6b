import { useMay } from '../app/session.js';
import { Page } from '../ui/page.js';
import { Erasures } from './erasures.js';
import { SharedList } from './shared-list.js';

export function People() {
  return (
    <Page title="People" about="What holds for a person in every campaign of this installation.">
      <SharedList />
      {useMay('admin') && <Erasures />}
    </Page>
  );
}
