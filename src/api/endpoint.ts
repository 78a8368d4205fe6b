import type { z } from 'zod';
import type { ProblemCode } from './problems.js';

/** From least to most: each role may do all that the ones before it may. */
export const ROLES = ['auditor', 'operator', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export function roleAllows(held: Role, needed: Role): boolean {
  return ROLES.indexOf(held) >= ROLES.indexOf(needed);
}

/** The one declaration of a route. Validation, access, the OpenAPI document and the client's types come from it. */
export interface Endpoint {
  /** The OpenAPI operation id, and the name that it is exported under. */
  id: string;
  method: 'get' | 'post' | 'patch' | 'delete';
  /** With `:name` for each of `params`. */
  path: string;
  tag: 'Service' | 'Keys' | 'Networks' | 'Campaigns' | 'Audit' | 'Simulations' | 'People' | 'Webhooks';
  summary: string;
  description?: string;
  /** The least role that may call it. */
  role: Role | 'anyone';
  params?: z.ZodObject;
  query?: z.ZodObject;
  /** The JSON body. */
  body?: z.ZodType;
  /** The multipart body, which the handler streams itself. With `body` too, either is taken. */
  upload?: { files: Record<string, { required: boolean; description: string }>; fields: z.ZodObject };
  /** The JSON answer; none for 204 or a download. */
  response?: z.ZodType;
  /** The media types of downloads. */
  downloads?: readonly string[];
  /** Each success status and when it is given. */
  statuses: Record<number, string>;
  /** The refusals particular to it; those of access, validation and limits go without saying. */
  refusals?: readonly ProblemCode[];
}

export function endpoint<const E extends Endpoint>(declaration: E): E {
  return declaration;
}

type Part = 'params' | 'query' | 'body' | 'response';

/** A part of an endpoint as its sender writes it. */
export type Input<E extends Endpoint, P extends Part> = E[P] extends z.ZodType ? z.input<E[P]> : undefined;

/** A part of an endpoint after validation. */
export type Output<E extends Endpoint, P extends Part> = E[P] extends z.ZodType ? z.output<E[P]> : undefined;
