import { z } from 'zod';
import { AsOf, campaignRead } from './campaigns.js';
import { endpoint } from './endpoint.js';

const Rate = z.object({
  count: z.int().describe('Outcomes that the rates rest on. One that a log of joins leaves unclear counts half.'),
  assumed: z
    .number()
    .nullable()
    .describe('The mean of their chances, as given or learned when each invitation was sent'),
  observed: z.number().nullable(),
  low: z.number().nullable().describe('The 95% interval of the observed rate'),
  high: z.number().nullable(),
  verdict: z.enum(['too_few', 'consistent', 'higher_than_assumed', 'lower_than_assumed']),
});

export const Calibration = z
  .object({
    version: z.int(),
    forecast: z.number().describe('The expected revenues of all invitations, as given when each was sent'),
    forecastInFlight: z.number().describe('The part of it from invitations that are still pending'),
    forecastGuessed: z.number().describe('The part of it that rested on the default of 0.5, and so was a guess'),
    actual: z.number().describe('What those invitations have earned'),
    withoutForecast: z.int().describe('Invitations that have no recorded advice, and are left out of both'),
    curve: z
      .array(z.object({ invitations: z.int(), forecast: z.number(), actual: z.number() }))
      .describe('Both, added up over the invitations in the order sent; thinned to 500 points'),
    acceptance: Rate,
    joining: Rate,
  })
  .meta({ id: 'Calibration' });
export type Calibration = z.infer<typeof Calibration>;

export const getCalibration = endpoint({
  ...campaignRead,
  tag: 'Audit',
  id: 'getCalibration',
  path: '/v1/campaigns/:id/calibration',
  summary: 'Forecast against actual revenue, and assumed against observed rates',
  query: z.strictObject(AsOf),
  response: Calibration,
  statuses: { 200: 'The comparison' },
});
