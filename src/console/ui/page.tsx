// The frames that views are laid out in.
import { useEffect, useId, type ComponentType, type ReactNode } from 'react';
import type { Role } from '../../client/index.js';
import { useMay } from '../app/session.js';
import { Empty } from './states.js';

export function useTitle(title: string): void {
  useEffect(() => void (document.title = `${title} · khop`), [title]);
}

interface Headed {
  title: string;
  about?: ReactNode;
  actions?: ReactNode;
  children: ReactNode;
}

export function Page({ title, about, actions, children, badge, narrow }: Headed & PageExtras) {
  useTitle(title);
  return (
    <div className={narrow ? 'stack narrow' : 'stack'}>
      <div className="heading">
        <div>
          <div className="row">
            <h1>{title}</h1>
            {badge}
          </div>
          {about && <p className="muted">{about}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      {children}
    </div>
  );
}

interface PageExtras {
  badge?: ReactNode;
  narrow?: boolean;
}

/** With `flush`, the content runs to the edges, as tables and lists do. */
export function Card({ title, about, actions, children, flush }: Headed & { flush?: boolean }) {
  const id = useId();
  return (
    <section className="card" aria-labelledby={id}>
      <div className="heading">
        <div>
          <h2 id={id}>{title}</h2>
          {about && <p className="muted">{about}</p>}
        </div>
        {actions && <div className="row">{actions}</div>}
      </div>
      <div className={flush ? 'flush' : 'body stack'}>{children}</div>
    </section>
  );
}

export function Stat({ label, value, children }: { label: string; value: ReactNode; children?: ReactNode }) {
  return (
    <div className="card stat" role="group" aria-label={label}>
      <span className="muted">{label}</span>
      <strong>{value}</strong>
      {children}
    </div>
  );
}

export function NoSuchPage() {
  return (
    <Empty title="There is no such page" action={<a href="#/">Go to the campaigns</a>}>
      The link may be cut short.
    </Empty>
  );
}

export function Only({ role, View }: { role: Role; View: ComponentType }) {
  if (useMay(role)) return <View />;
  return <Empty title={`This page needs an ${role} key`}>Ask an admin for one, and sign in with it.</Empty>;
}
