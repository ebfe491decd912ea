// Types for a script's edit(record). Put this line first in the script, and an editor will complete and check it:
// /// <reference path="hrrs.d.ts" />

/** Names match in any case. Order and repeats are kept. */
interface HrrsHeaders {
  get(name: string): string | null;
  getAll(name: string): string[];
  has(name: string): boolean;
  /** Replaces every value of the name. */
  set(name: string, value: string): void;
  append(name: string, value: string): void;
  delete(name: string): void;
  /** In lower case. */
  names(): string[];
}

interface HrrsMessage {
  readonly headers: HrrsHeaders;
  /** The body, decompressed and decoded; null if it is not text. Setting null removes the body. */
  text: string | null;
  /** The parsed body, to change in place or to replace; null if it is not JSON. Whole numbers past 2^53 are BigInts. */
  json: any;
  /** A copy of the body as numbers from 0 to 255, with any content coding still on. Set it whole. */
  bytes: number[];
  /** False if part of the body is missing. */
  readonly complete: boolean;
}

interface HrrsResponse extends HrrsMessage {
  status: number;
  readonly durationMillis: number | null;
  /** PostgreSQL only: of the last statement that has columns, or else of the last. Changing them is an error. */
  readonly columns?: string[];
  readonly rows?: any[];
  readonly tag?: string | null;
  readonly error?: { code: string; message: string } | null;
  readonly results?: { columns: string[]; rows: any[]; tag: string | null }[];
}

type HrrsValue = number | bigint | string | boolean | { base64: string };

interface HrrsRecord extends HrrsMessage {
  id: string;
  /** ISO 8601, in UTC. A Date can be set too. */
  timestamp: string;
  group: string;
  method: string;
  /** The path and the query, not decoded. */
  uri: string;
  client: string | null;
  /** Such as https, ws, tcp or postgresql. */
  readonly scheme: string | null;
  readonly connection: string | null;
  /** Null for what a client sent. */
  readonly direction: "push" | "outgoing" | null;
  /** The id of a WebSocket's upgrade. */
  readonly parent: string | null;
  /** PostgreSQL only. A semicolon and a line break stand between the statements of a pipeline. */
  sql?: string;
  readonly parameters?: any[];
  readonly statements?: { sql: string; parameters: any[] }[];
  /** A telegram's values, to change in place or to replace. An object of another kind is kept as its JSON text. */
  fields: Record<string, HrrsValue | HrrsValue[]>;
  /** Null unless it is an MQTT message. Setting it makes it one. */
  topic: string | null;
  /** Setting null drops it, and setting an object makes a new one. */
  get response(): HrrsResponse | null;
  set response(value: { status?: number; headers?: Record<string, string>; text?: string; json?: any; bytes?: number[] } | null);
  clone(): HrrsRecord;
}

/** Null or an empty array drops the record. */
type HrrsEdit = (record: HrrsRecord) => HrrsRecord | HrrsRecord[] | null;
