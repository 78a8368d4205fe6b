import { useEffect, useRef } from 'react';
import type { Key } from '../../client/index.js';
import { Boundary } from '../ui/boundary.js';
import { Confirmations } from '../ui/confirm.js';
import { Loaded } from '../ui/states.js';
import { Toasts } from '../ui/toasts.js';
import { useRead } from './queries.js';
import { useRoute } from './router.js';
import { OwnKey, session, signOut, useMay } from './session.js';
import { SignIn } from './sign-in.js';
import { View } from './views.js';

export function App() {
  const { key, refused } = session.useValue();
  return key === undefined ? <SignIn refused={refused} /> : <SignedIn key={key} />;
}

function SignedIn() {
  const ownKey = useRead('getOwnKey', {});
  const { path } = useRoute();
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    scrollTo(0, 0);
    // A followed link is often gone with its view, and the keyboard's place with it.
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [path]);

  return (
    <OwnKey value={ownKey.data}>
      <button className="skip" onClick={() => main.current?.focus()}>
        Skip to the content
      </button>
      <TopBar ownKey={ownKey.data} />
      <main ref={main} tabIndex={-1}>
        {ownKey.data ? (
          <Boundary resetOn={path}>
            <View />
          </Boundary>
        ) : (
          <Loaded query={ownKey}>{() => null}</Loaded>
        )}
      </main>
      <Confirmations />
      <Toasts />
    </OwnKey>
  );
}

function TopBar({ ownKey }: { ownKey?: Key }) {
  const section = useRoute().path.split('/')[1] || 'campaigns';
  const sections = ['Campaigns', 'Networks', 'Planning', 'People', ...(useMay('admin') ? ['Webhooks', 'Keys'] : [])];
  return (
    <header className="top-bar">
      <a className="brand" href="#/">
        <img src="/favicon.svg" alt="" width={24} height={24} />
        khop
      </a>
      <nav aria-label="Main">
        {sections.map((name) => (
          <a key={name} href={`#/${name.toLowerCase()}`} aria-current={section === name.toLowerCase() && 'page'}>
            {name}
          </a>
        ))}
        <a href="/docs" target="_blank" rel="noreferrer">
          API
        </a>
      </nav>
      <div className="account">
        {ownKey && (
          <span className="muted">{ownKey.name === ownKey.role ? ownKey.name : `${ownKey.name} · ${ownKey.role}`}</span>
        )}
        <button className="quiet" onClick={() => signOut()}>
          Sign out
        </button>
      </div>
    </header>
  );
}
