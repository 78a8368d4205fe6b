import { useRoute } from '../app/router.js';
import { NoSuchPage } from '../ui/page.js';
import { NewWebhook } from './new-webhook.js';
import { WebhookList } from './webhook-list.js';
import { WebhookPage } from './webhook-page.js';

/** The view under /webhooks that the address names. */
export function Webhooks() {
  const [, , id] = useRoute().path.split('/');
  if (!id) return <WebhookList />;
  if (id === 'new') return <NewWebhook />;
  return /^[\da-f-]{36}$/.test(id) ? <WebhookPage key={id} id={id} /> : <NoSuchPage />;
}
