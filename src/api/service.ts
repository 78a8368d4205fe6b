import { z } from 'zod';
import { endpoint } from './endpoint.js';

const probe = {
  method: 'get',
  tag: 'Service',
  role: 'anyone',
  response: z.object({ status: z.literal('ok') }),
} as const;

export const getHealth = endpoint({
  ...probe,
  id: 'getHealth',
  path: '/healthz',
  summary: 'Whether the process runs',
  statuses: { 200: 'It does' },
});

export const getReadiness = endpoint({
  ...probe,
  id: 'getReadiness',
  path: '/readyz',
  summary: 'Whether the database answers',
  statuses: { 200: 'It does' },
});

export const getMetrics = endpoint({
  id: 'getMetrics',
  method: 'get',
  path: '/metrics',
  tag: 'Service',
  role: 'auditor',
  summary: "This instance's metrics, for Prometheus",
  downloads: ['text/plain'],
  statuses: { 200: 'The metrics' },
});
