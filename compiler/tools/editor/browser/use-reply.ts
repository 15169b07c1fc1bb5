import { useEffect, useState } from "preact/hooks";
import type { Actions, ReplyOf, RequestOf } from "../protocol.js";
import { call, onChange, refusalOf } from "./api.js";

export interface Reply<Value> {
  /** The last one that came, which may be for an earlier request. */
  readonly value: Value | undefined;
  readonly failure: string | undefined;
  readonly isLoading: boolean;
}

/** Asks the server, and again whenever something changes there, unless `paused`. */
export function useReply<Name extends keyof Actions>(
  name: Name,
  request: RequestOf<Name>,
  paused = false,
): Reply<ReplyOf<Name>> {
  const asked = JSON.stringify(request);
  const [last, setLast] = useState<{ asked?: string; value?: ReplyOf<Name>; failure?: string }>({});

  useEffect(() => {
    if (paused) return;
    let [isWanted, isRunning, isStale] = [true, false, false];
    // One request at a time, so that a stream of changes cannot pile them up.
    async function load(): Promise<void> {
      isStale = true;
      if (isRunning) return;
      isRunning = true;
      while (isStale && isWanted) {
        isStale = false;
        const outcome = await call(name, request).then(
          (value) => ({ value }),
          (error: unknown) => ({ failure: refusalOf(error).message }),
        );
        if (isWanted) setLast(({ value }) => ({ asked, value, ...outcome }));
      }
      isRunning = false;
    }
    const stop = onChange(name === "state" ? "state" : "rows", load);
    void load();
    return () => {
      isWanted = false;
      stop();
    };
  }, [name, asked, paused]);

  const isLoading = last.asked !== asked;
  return { value: last.value, failure: isLoading ? undefined : last.failure, isLoading };
}
