// Reads and commands as hooks. A read is cached under its operation and input.
import {
  keepPreviousData,
  MutationCache,
  QueryCache,
  QueryClient,
  queryOptions,
  useInfiniteQuery,
  useMutation,
  useQuery,
  type Query,
} from '@tanstack/react-query';
import { KhopError, type CallOptions, type InputOf, type Operation, type ResultOf } from '../../client/index.js';
import { showToast } from '../ui/toasts.js';
import { khop, session, signOut } from './session.js';

const RETRY_MS = 3000;

export function dropRefusedKey(error: Error): void {
  if (error instanceof KhopError && error.code === 'unauthorized') signOut({ refused: true });
}

const isOutage = (error: Error | null) => error instanceof KhopError && error.isPassing;

export const queries = new QueryClient({
  queryCache: new QueryCache({ onError: dropRefusedKey }),
  mutationCache: new MutationCache({ onError: dropRefusedKey }),
  defaultOptions: {
    // The client does the quick retries. khop may be on this machine, so being offline is no reason not to ask.
    queries: {
      retry: false,
      networkMode: 'always',
      gcTime: 60_000,
      refetchInterval: ({ state }) => isOutage(state.error) && RETRY_MS,
    },
    mutations: { networkMode: 'always' },
  },
});
session.subscribe(() => queries.clear());

function call<Name extends Operation>(name: Name, input: object, options: CallOptions) {
  return (khop()[name] as (input: object, options: CallOptions) => Promise<ResultOf<Name>>)(input, options);
}

export function readOf<Name extends Operation>(name: Name, input: InputOf<Name>) {
  return queryOptions({ queryKey: [name, input], queryFn: ({ signal }) => call(name, input, { signal }) });
}

interface ReadOptions {
  enabled?: boolean;
  /** Keep showing the answer to the previous input until the new one arrives. */
  keep?: boolean;
  everyMs?: number;
}

function optionsOf({ enabled = true, keep, everyMs }: ReadOptions) {
  return { enabled, ...(keep && { placeholderData: keepPreviousData }), ...(everyMs && { refetchInterval: everyMs }) };
}

export function useRead<Name extends Operation>(name: Name, input: InputOf<Name>, options: ReadOptions = {}) {
  return useQuery({ ...readOf(name, input), ...optionsOf(options) });
}

type Listing = { [Name in Operation]: ResultOf<Name> extends { next: string | null } ? Name : never }[Operation];

/** A list that grows a page at a time. */
export function usePages<Name extends Listing>(name: Name, input: InputOf<Name>, options: ReadOptions = {}) {
  return useInfiniteQuery({
    queryKey: [name, input, 'pages'],
    queryFn: ({ pageParam, signal }) => call(name, { limit: 50, ...input, after: pageParam }, { signal }),
    initialPageParam: undefined as string | undefined,
    getNextPageParam: (page) => (page as { next: string | null }).next,
    ...optionsOf(options),
  });
}

export async function readAll<Name extends Listing>(name: Name, input: InputOf<Name>, signal?: AbortSignal) {
  const items = [];
  for await (const item of khop().all(name, input, { signal })) items.push(item);
  return items;
}

/** A whole list. It is never reused, as a stale one could lack the item that the address names. */
export function useAll<Name extends Listing>(name: Name, input = {} as InputOf<Name>) {
  return useQuery({ queryKey: [name, input, 'all'], gcTime: 0, queryFn: ({ signal }) => readAll(name, input, signal) });
}

/** A command whose form shows its error. With `toast`, for a lone button, the error appears as a toast. */
export function useCommand<Result, Input = void>(run: (input: Input) => Promise<Result>, { toast = false } = {}) {
  return useMutation({ mutationFn: run, onError: (error) => toast && showToast({ text: error.message, bad: true }) });
}

/** For a list that is not on show, so that it does not come back stale. */
export const forget = (name: Operation) => queries.removeQueries({ queryKey: [name], type: 'inactive' });

export const reload = (name: Operation) => queries.invalidateQueries({ queryKey: [name] });

/** Reads again whatever shows the campaign's present. A read under way may predate the change, so it ends first. */
export async function reloadCampaign(id: string): Promise<void> {
  function predicate({ queryKey: [name, input] }: Query) {
    const asked = input as { id?: string; version?: number };
    return asked.id === id && asked.version === undefined && name !== 'getCampaign';
  }
  await queries.refetchQueries({ predicate, fetchStatus: 'fetching' }, { cancelRefetch: false });
  await queries.invalidateQueries({ predicate });
}
