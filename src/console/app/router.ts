// Routes live in the hash, so the server needs no fallback page. User ids go in the query, where any text is safe.
import { createStore } from './store.js';

type Query = Record<string, string | number | undefined>;

function read() {
  const [, path, search] = /^#?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { path: path || '/', query: new URLSearchParams(search) };
}

const route = createStore(read());
addEventListener('hashchange', () => route.set(read()));

export const useRoute = route.useValue;

export function href(path: string, query: Query = {}): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  const search = new URLSearchParams(given.map(([name, value]) => [name, String(value)])).toString();
  return `#${path}${search && `?${search}`}`;
}

export function navigate(to: string, { replace = false } = {}): void {
  history[replace ? 'replaceState' : 'pushState'](null, '', to);
  route.set(read());
}

/** Changes part of the current view's query, without a new entry in the history. */
export function setQuery(changes: Query): void {
  const { path, query } = route.get();
  navigate(href(path, { ...Object.fromEntries(query), ...changes }), { replace: true });
}
