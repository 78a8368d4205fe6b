// Parquet's values as the text of cells. Nothing passes through a double that a double would round.
import { isUtf8 } from 'node:buffer';
import type { SchemaElement } from 'hyparquet';
import { asBuffer } from '../arrays.js';

/** A value that is no id as anyone typed it: a time, a rounded number, bytes that are no text. */
export class Spoilt {
  constructor(readonly text: string) {}
}

export type Cell = string | Spoilt;

const UNITS = { MILLIS: 1n, MICROS: 1000n, NANOS: 1_000_000n };
const MAX_TIME = 8.64e15;

/** The column's element without what would make the decoder convert its values. */
export function rawElement({ name, type, type_length, repetition_type }: SchemaElement): SchemaElement {
  return { name, type, type_length, repetition_type };
}

/** Turns a column's stored values into cells. */
export function cellMaker(element: SchemaElement): (value: unknown) => Cell {
  const { type, converted_type: converted = '', logical_type: logical } = element;
  if (converted === 'DECIMAL' || logical?.type === 'DECIMAL') {
    const scale = logical?.type === 'DECIMAL' ? logical.scale : (element.scale ?? 0);
    return (value) => decimalText(value instanceof Uint8Array ? signed(value) : BigInt(value as number), scale);
  }
  if (converted === 'DATE' || logical?.type === 'DATE') return (days) => time(Number(days) * 86_400_000, /T.*/);
  if (converted.startsWith('TIMESTAMP') || logical?.type === 'TIMESTAMP') {
    const stamp = logical?.type === 'TIMESTAMP' ? logical : undefined;
    const unit = UNITS[stamp?.unit ?? (converted.endsWith('MILLIS') ? 'MILLIS' : 'MICROS')];
    return (value) => time(Number((value as bigint) / unit), stamp?.isAdjustedToUTC === false ? /Z$/ : undefined);
  }
  // Spark's and Impala's old timestamps: the Julian day, and the nanoseconds within it.
  if (type === 'INT96')
    return (value) =>
      time(
        (Number((value as bigint) >> 64n) - 2_440_588) * 86_400_000 +
          Number(BigInt.asUintN(64, value as bigint) / 1_000_000n),
      );
  if (converted.startsWith('UINT') || (logical?.type === 'INTEGER' && !logical.isSigned))
    return (value) => String(BigInt.asUintN(type === 'INT64' ? 64 : 32, BigInt(value as number)));
  if (logical?.type === 'UUID')
    return (value) =>
      asBuffer(value as Uint8Array)
        .toString('hex')
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  if (type === 'FLOAT') return (value) => float(value as number, 2 ** 24);
  if (type === 'DOUBLE') return (value) => float(value as number, 2 ** 53);
  if (type !== 'BYTE_ARRAY' && type !== 'FIXED_LEN_BYTE_ARRAY') return String;
  return (value) => {
    const bytes = asBuffer(value as Uint8Array);
    const isText = logical?.type !== 'FLOAT16' && isUtf8(bytes);
    return isText ? bytes.toString() : new Spoilt(`0x${bytes.toString('hex')}`);
  };
}

function signed(bytes: Uint8Array): bigint {
  if (bytes.length > 64) throw new Error('A decimal is too long');
  return BigInt.asIntN(8 * bytes.length, BigInt(`0x0${asBuffer(bytes).toString('hex')}`));
}

function decimalText(digits: bigint, scale: number): string {
  if (!(scale > 0 && scale < 200)) return String(digits);
  const text = String(digits < 0n ? -digits : digits).padStart(scale + 1, '0');
  return `${digits < 0n ? '-' : ''}${text.slice(0, -scale)}.${text.slice(-scale)}`.replace(/\.?0*$/, '');
}

function time(milliseconds: number, cut?: RegExp): Spoilt {
  const text = Math.abs(milliseconds) < MAX_TIME ? new Date(milliseconds).toISOString() : String(milliseconds);
  return new Spoilt(text.replace('.000', '').replace(cut ?? /$/, ''));
}

/** From `firstRounded` on, the type cannot hold every integer. A single-precision 0.1 is written as 0.1. */
function float(value: number, firstRounded: number): Cell {
  if (Number.isNaN(value)) return '';
  if (Math.abs(value) >= firstRounded) return new Spoilt(value.toExponential());
  if (firstRounded === 2 ** 53 || Number.isInteger(value)) return String(value);
  const digits = [6, 7, 8].find((digits) => Math.fround(Number(value.toPrecision(digits))) === value) ?? 9;
  return String(Number(value.toPrecision(digits)));
}
