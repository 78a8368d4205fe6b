// What a view shows while it has nothing else to show.
import type { ReactNode } from 'react';
import { KhopError } from '../../client/index.js';

export type Tone = 'good' | 'warn' | 'bad' | 'info' | 'plain';

export function Notice({ tone, action, children }: { tone: Tone; action?: ReactNode; children: ReactNode }) {
  return (
    <div className={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <div>{children}</div>
      {action}
    </div>
  );
}

export function Failure({ error, action }: { error: Error | null; action?: ReactNode }) {
  if (!error) return null;
  const requestId = error instanceof KhopError && error.code === 'internal_error' && error.problem?.requestId;
  return (
    <Notice tone="bad" action={action}>
      {error.message} {requestId && <code>{requestId}</code>}
    </Notice>
  );
}

export function Loading({ children = 'Loading…' }: { children?: ReactNode }) {
  return (
    <p className="loading" role="status">
      {children}
    </p>
  );
}

export function Empty({ title, action, children }: { title: string; action?: ReactNode; children?: ReactNode }) {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
      {action}
    </div>
  );
}

export interface Readable<Data> {
  data: Data | undefined;
  error: Error | null;
  refetch: () => unknown;
}

/** A read's answer. When a later read fails, the last answer stays, under the error. */
export function Loaded<Data>({ query, children }: { query: Readable<Data>; children: (data: Data) => ReactNode }) {
  const { data, error } = query;
  return (
    <>
      <Failure error={error} action={<button onClick={() => void query.refetch()}>Try again</button>} />
      {data === undefined ? !error && <Loading /> : children(data)}
    </>
  );
}
