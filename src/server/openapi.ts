import { z } from 'zod';
import { createDocument, type ZodOpenApiOperationObject, type ZodOpenApiPathsObject } from 'zod-openapi';
import type { Endpoint } from '../api/endpoint.js';
import { Problem, PROBLEMS, type ProblemCode } from '../api/problems.js';
import { KEPT_HOURS } from '../db/idempotency.js';
import { VERSION } from '../config/version.js';

const DESCRIPTION = `khop says whom to invite next, learns from what really happened, and keeps the record.

Send a key as \`Authorization: Bearer KEY\`. Errors are RFC 9457 problems with a stable \`code\`.

Each campaign also has a WebSocket at \`/v1/campaigns/{id}/live?after=N\`. It sends \`hello\`, each \`event\` after N in \
order, and \`recommendations\` after changes. It takes \`{id, type, body, idempotencyKey?}\`, where \`type\` is \`invite\`, \
\`outcome\`, \`correct\` or \`exclude\` and \`body\` is the REST body. A browser sends \`{type: "auth", key}\` first.`;

const IdempotencyHeader = z.object({
  'Idempotency-Key': z
    .string()
    .max(255)
    .optional()
    .describe(`A repeat within ${KEPT_HOURS} hours gets the first reply`),
});

const takesIdempotencyKey = (method: Endpoint['method']) => method === 'post' || method === 'patch';

function refusalsOf({ role, params, body, upload, refusals = [], method }: Endpoint): ProblemCode[] {
  const codes: ProblemCode[] = [...refusals, 'unavailable'];
  if (role !== 'anyone') codes.push('unauthorized', 'forbidden', 'rate_limited', 'invalid_request');
  if (params) codes.push('not_found');
  if (body ?? upload) codes.push('malformed_request', 'too_large');
  if (takesIdempotencyKey(method)) codes.push('idempotency_key_reused');
  return [...new Set(codes)];
}

function formOf({ files, fields }: NonNullable<Endpoint['upload']>): z.ZodType {
  const parts = Object.entries(files).map(([name, { required, description }]) => {
    const file = z.string().meta({ description, format: 'binary' });
    return [name, required ? file : file.optional()] as const;
  });
  return z.object({ ...Object.fromEntries(parts), ...fields.shape });
}

function operationOf(endpoint: Endpoint): ZodOpenApiOperationObject {
  const {
    id,
    tag,
    summary,
    description = '',
    role,
    method,
    params,
    query,
    body,
    upload,
    response,
    downloads = [],
  } = endpoint;
  const content = {
    ...(response && { 'application/json': { schema: response } }),
    ...Object.fromEntries(downloads.map((type) => [type, { schema: z.string() }])),
  };
  const responses: Record<string, { description: string; content?: object }> = {};
  for (const [status, meaning] of Object.entries(endpoint.statuses)) {
    responses[status] = { description: meaning, ...(status !== '204' && { content }) };
  }
  for (const code of refusalsOf(endpoint)) {
    const [status] = PROBLEMS[code];
    const codes = [responses[status]?.description, `\`${code}\``].filter(Boolean).join(', ');
    responses[status] = { description: codes, content: { 'application/problem+json': { schema: Problem } } };
  }
  return {
    operationId: id,
    tags: [tag],
    summary,
    description: role === 'anyone' ? description : `${description}\n\nLeast role: ${role}.`.trim(),
    'x-role': role,
    security: role === 'anyone' ? [] : [{ key: [] }],
    requestParams: {
      ...(params && { path: params }),
      ...(query && { query }),
      ...(takesIdempotencyKey(method) && { header: IdempotencyHeader }),
    },
    ...((body ?? upload) && {
      requestBody: {
        required: true,
        content: {
          ...(body && { 'application/json': { schema: body } }),
          ...(upload && { 'multipart/form-data': { schema: formOf(upload) } }),
        },
      },
    }),
    responses: responses as ZodOpenApiOperationObject['responses'],
  };
}

export function openApiDocument(endpoints: Endpoint[]): object {
  const paths: ZodOpenApiPathsObject = {};
  for (const endpoint of endpoints) {
    (paths[endpoint.path.replace(/:(\w+)/g, '{$1}')] ??= {})[endpoint.method] = operationOf(endpoint);
  }
  return createDocument({
    openapi: '3.1.0',
    info: { title: 'khop', version: VERSION, description: DESCRIPTION },
    components: { securitySchemes: { key: { type: 'http', scheme: 'bearer' } } },
    paths,
  });
}
