import type { z } from 'zod';
import type { Endpoint, Input } from '../api/endpoint.js';
import * as endpoints from '../api/endpoints.js';
import { Subscription, type SubscriptionOptions } from './subscription.js';
import { send, type CallOptions, type ClientOptions } from './transport.js';

type Endpoints = typeof endpoints;
export type Operation = keyof Endpoints;

type Part<E extends Endpoint, P extends 'params' | 'query' | 'body'> = E[P] extends z.ZodType ? Input<E, P> : unknown;

type Files<Declared extends Record<string, { required: boolean }>> = {
  [Name in keyof Declared as Declared[Name]['required'] extends true ? Name : never]: Blob;
} & { [Name in keyof Declared]?: Blob };

type Content<E extends Endpoint> = E extends { upload: NonNullable<Endpoint['upload']> }
  ? | (Files<E['upload']['files']> & z.input<E['upload']['fields']>)
    | (E extends { body: z.ZodType } ? Input<E, 'body'> : never)
  : Part<E, 'body'>;

/** The operations that answer in JSON, or with `format=csv` as a download. */
type Exportable = {
  [Name in Operation]: Endpoints[Name] extends { response: object; downloads: object } ? Name : never;
}[Operation];

/** An operation's path parameters, query and body, as one object. With a `Blob` or `File` in it, it is an upload. */
export type InputOf<Name extends Operation> = object &
  Part<Endpoints[Name], 'params'> &
  (Name extends Exportable ? Omit<Part<Endpoints[Name], 'query'>, 'format'> : Part<Endpoints[Name], 'query'>) &
  Content<Endpoints[Name]>;

/** A download is the `Response` itself, to be streamed. */
export type ResultOf<Name extends Operation> = Endpoints[Name] extends { response: infer Schema extends z.ZodType }
  ? z.output<Schema>
  : Endpoints[Name] extends { downloads: object }
    ? Response
    : void;

type Method<Name extends Operation> =
  Record<never, never> extends InputOf<Name>
    ? (input?: InputOf<Name>, options?: CallOptions) => Promise<ResultOf<Name>>
    : (input: InputOf<Name>, options?: CallOptions) => Promise<ResultOf<Name>>;

type Listing = { [Name in Operation]: ResultOf<Name> extends { next: string | null } ? Name : never }[Operation];
type ItemOf<Name extends Operation> = ResultOf<Name> extends { items: (infer Item)[] } ? Item : never;

/** A method for each operation of the OpenAPI document, under its id, and four more. */
export type Client = { [Name in Operation]: Method<Name> } & {
  /** Every item of a list, page after page. A campaign's lists stay at the version of their first page. */
  all<Name extends Listing>(name: Name, input: InputOf<Name>, options?: CallOptions): AsyncGenerator<ItemOf<Name>>;
  /** All matching events as a download. */
  exportEvents(input: InputOf<'listEvents'> & { format: 'csv' | 'ndjson' }, options?: CallOptions): Promise<Response>;
  /** All that an operation lists, as a CSV download. */
  exportCsv<Name extends Exportable>(name: Name, input: InputOf<Name>, options?: CallOptions): Promise<Response>;
  subscribe(campaignId: string, options: SubscriptionOptions): Subscription;
};

export function createClient(client: ClientOptions): Client {
  const method = (endpoint: Endpoint, isDownload = !endpoint.response && Boolean(endpoint.downloads)) => {
    const read = async (response: Response): Promise<unknown> =>
      isDownload ? response : endpoint.response && (await response.json());
    return (input: object = {}, options: CallOptions = {}) => send(client, endpoint, { ...input }, options, read);
  };
  return {
    ...Object.fromEntries(Object.entries(endpoints).map(([name, endpoint]) => [name, method(endpoint)])),
    exportEvents: method(endpoints.listEvents, true),
    exportCsv: (name: Exportable, input: object, options?: CallOptions) =>
      method(endpoints[name], true)({ ...input, format: 'csv' }, options),
    subscribe: (campaignId: string, options: SubscriptionOptions) => new Subscription(client, campaignId, options),
    async *all(name: Listing, input: object, options?: CallOptions) {
      for (let query = { limit: 1000, ...input }; ;) {
        const page = (await method(endpoints[name])(query, options)) as {
          items: unknown[];
          next: string | null;
          version?: number;
        };
        yield* page.items;
        if (page.next === null) return;
        query = { ...query, ...{ after: page.next, version: page.version } };
      }
    },
  } as unknown as Client;
}
