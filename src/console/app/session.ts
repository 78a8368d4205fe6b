import { createContext, use } from 'react';
import { roleAllows } from '../../api/endpoint.js';
import { createClient, type Key, type Role } from '../../client/index.js';
import { navigate } from './router.js';
import { createStore } from './store.js';

const STORAGE_NAME = 'khop.key';

/** A browser may deny storage. The key then lasts as long as the page. */
function withStorage<T>(act: (storage: Storage) => T): T | undefined {
  try {
    return act(localStorage);
  } catch {
    return undefined;
  }
}

const storedKey = () => withStorage((storage) => storage.getItem(STORAGE_NAME)) ?? undefined;

/** `refused` says that the last key was dropped because the server would not take it. */
export const session = createStore<{ key?: string; refused?: boolean }>({ key: storedKey() });

export function signIn(key: string): void {
  const fitsInHeader = /^[\x20-\x7e]+$/.test(key);
  if (!fitsInHeader) return signOut({ refused: true });
  withStorage((storage) => storage.setItem(STORAGE_NAME, key));
  session.set({ key });
}

export function signOut({ refused = false } = {}): void {
  withStorage((storage) => storage.removeItem(STORAGE_NAME));
  session.set({ refused });
}

export const signInLink = (key: string) => `${location.origin}/#key=${encodeURIComponent(key)}`;

/** Takes the key out of `#key=…`, now and whenever such a link is opened, and follows the other tabs' sign-ins. */
export function followSignInLinks(): void {
  function take() {
    if (!location.hash.startsWith('#key=')) return;
    const key = new URLSearchParams(location.hash.slice(1).replaceAll('+', '%2B')).get('key') ?? '';
    navigate('#/', { replace: true });
    signIn(key);
  }
  take();
  addEventListener('hashchange', take);
  addEventListener('storage', () => storedKey() !== session.get().key && session.set({ key: storedKey() }));
}

/** The client for the key in use. */
export const khop = () => createClient({ url: location.origin, key: session.get().key ?? '', retrySeconds: 10 });

export const OwnKey = createContext<Key | undefined>(undefined);

export function useMay(role: Role): boolean {
  const key = use(OwnKey);
  return key !== undefined && roleAllows(key.role, role);
}
