import type { Row } from "../report/results.js";
import {
  AUTHORS,
  choiceAt,
  CHOICES,
  pollAt,
  POSTS,
  rowsOf,
  slugOf,
  visitAt,
  VISITS,
} from "./data.js";

/** What every contender does, each in its own way. A method may give a value or a promise. */
export interface Client {
  postById(id: number): unknown;
  postBySlug(slug: string): unknown;
  /** The first 100 published posts after an id. */
  listPosts(after: number): unknown;
  allPosts(): unknown;
  /** The first 50 authors after an id, each with their `posts`. */
  authorsWithPosts(after: number): unknown;
  /** The first 100 authors after an id, each with the number of their posts as `postCount`. */
  authorsWithCount(after: number): unknown;
  /** Gives the stored row, as `updateVisit` does. */
  insertVisit(visit: object): unknown;
  updateVisit(id: number, patch: { seconds: number; bounced: boolean }): unknown;
  /** Both of the above in one transaction. Gives the two rows. */
  insertAndUpdate(visit: object, id: number, patch: object): unknown;
  /** With its choices, all or nothing. Gives the stored poll. */
  insertPoll(poll: object, choices: object[]): unknown;
  /** All or nothing. */
  loadVisits(visits: object[]): unknown;
  close(): unknown;
}

export interface Work {
  readonly label: string;
  readonly target?: Row["target"];
  readonly only?: "postgres";
  readonly writes?: true;
  /** How many calls are under way at a time. */
  readonly callers?: number;
  /** For work so long that one call is a sample: a shorter call, to check it and warm it up. */
  readonly rehearse?: (client: Client) => unknown;
  call(client: Client, index: number): unknown;
}

export const BULK_ROWS = 100_000;

const visits = rowsOf(VISITS, visitAt);
const slugs = rowsOf(POSTS, slugOf);
const polls = rowsOf(100, pollAt);
const choices = rowsOf(CHOICES, choiceAt);
let manyVisits;

const scattered = (index, count) => (index * 7919) % count;
const patchAt = (index) => ({ seconds: index % 997, bounced: index % 3 === 0 });
const within = (ratio) => ({ ratio, beatsPeers: true });

const byId = (client, index) => client.postById(scattered(index, POSTS) + 1);
const list = (client, index) => client.listPosts(scattered(index, POSTS - 200));
const insert = (client, index) => client.insertVisit(visits[index % VISITS]);
const update = (client, index) => client.updateVisit(scattered(index, VISITS) + 1, patchAt(index));
const MIX = [byId, byId, insert, byId, byId, list, byId, update, byId, byId];

export function worksOn(database: string): Record<string, Work> {
  const works: Record<string, Work> = {
    id: { label: "read by id", target: within(1.15), call: byId },
    named: {
      label: "named query by key",
      target: within(1.15),
      call: (client, index) => client.postBySlug(slugs[scattered(index, POSTS)]),
    },
    list: { label: "list of 100", target: within(0.9), call: list },
    scan: { label: "scan of 10k", target: within(0.9), call: (client) => client.allPosts() },
    include: {
      label: "50 parents, 10 children each",
      target: within(0.9),
      call: (client, index) => client.authorsWithPosts(scattered(index, AUTHORS - 50)),
    },
    count: {
      label: "list of 100 with a count",
      target: within(1),
      call: (client, index) => client.authorsWithCount(scattered(index, AUTHORS - 100)),
    },
    insert: { label: "insert", target: within(1.25), writes: true, call: insert },
    update: { label: "update by id", target: within(1.25), writes: true, call: update },
    transaction: {
      label: "transaction of two writes",
      writes: true,
      call: (client, index) =>
        client.insertAndUpdate(
          visits[index % VISITS],
          scattered(index, VISITS) + 1,
          patchAt(index),
        ),
    },
    nested: {
      label: "nested insert, 10 children",
      target: within(1),
      writes: true,
      call: (client, index) => client.insertPoll(polls[index % polls.length], choices),
    },
    bulk: {
      label: "bulk insert of 100k",
      target: within(database === "sqlite" ? 1.1 : 0.5),
      writes: true,
      async rehearse(client) {
        manyVisits ??= rowsOf(BULK_ROWS, visitAt);
        await client.loadVisits(manyVisits.slice(0, 2000));
      },
      call: (client) => client.loadVisits(manyVisits),
    },
    concurrent: {
      label: "64 callers, mixed",
      // At least 0.9 of the throughput.
      target: within(1.11),
      only: "postgres",
      writes: true,
      callers: 64,
      call: (client, index) => MIX[index % MIX.length](client, index),
    },
  };
  return Object.fromEntries(
    Object.entries(works).filter(([, { only = database }]) => only === database),
  );
}
