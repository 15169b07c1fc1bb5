import { basename } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, MigrationError } from "../../../runtime/for-compiler.js";
import { renderDiagnostics, summarize } from "../../diagnostics/index.js";
import { diagramOf } from "../../diagram/diagram.js";
import { describeQuery } from "../../emit/forms/describe-tables.js";
import type { CheckedProject } from "../../project/load.js";
import type { Obstacle } from "../../tools/editor/protocol.js";
import type { EditorServer } from "../../tools/editor/server/index.js";
import type { OpenedProject } from "../../tools/editor/workspace.js";
import type { Dataset } from "../../tools/transfer/dataset.js";
import { databaseAddress } from "../database.js";
import { locateProject, planProject } from "../load-project.js";
import { hidePasswords, withoutPassword } from "../passwords.js";
import { withoutConnectAdvice } from "../report-error.js";
import { displayPath, warn } from "../terminal.js";
import { isInMemory } from "../urls.js";
import { withDataset, type DatasetOptions } from "./open-dataset.js";

/** Nothing tells of a migration that is applied, or of a server that comes up. */
const RETRY_MILLISECONDS = 1500;

const OWED: Obstacle = {
  title: "A migration is owed",
  advice:
    "The schema has changes that no migration records. Record and apply them, and this page will carry on.",
  detail: "dsmc migrate new NAME\ndsmc migrate up",
};

/** Keeps the editor on today's schema, or says what is in the way. */
export class ProjectFollower {
  readonly #server: EditorServer;
  readonly #options: DatasetOptions;
  #superseded = new AbortController();
  #serving: Promise<void> | undefined;
  #reported: string | undefined;

  constructor(server: EditorServer, options: DatasetOptions) {
    this.#server = server;
    this.#options = options;
  }

  /** Settles once the page has something to show. */
  async reload(alsoWatch: (folder: string) => void): Promise<void> {
    this.#superseded.abort();
    await this.#serving;
    this.#superseded = new AbortController();
    try {
      const { planned, diagnostics, sources } = planProject(locateProject(this.#options.schema));
      if (!planned) {
        const errors = diagnostics.filter(({ severity }) => severity === "error");
        return this.#report({
          title: `The schema has ${summarize(errors)}`,
          advice: "Correct the schema and save it, and this page will carry on.",
          detail: renderDiagnostics(errors, sources, { color: false, displayPath }),
        });
      }
      alsoWatch(planned.migrationsFolder);
      if (planned.plan.owed && !this.#isInMemory(planned)) return this.#report(OWED);
      await new Promise<void>((shown) => {
        this.#serving = this.#serve(planned, this.#superseded.signal, shown);
      });
    } catch (error) {
      this.#report(obstacleFor(error));
    }
  }

  async #serve(project: CheckedProject, superseded: AbortSignal, shown: () => void): Promise<void> {
    const ended = new Promise((resolve) => superseded.addEventListener("abort", resolve));
    const show = async (dataset: Dataset, url: string): Promise<void> => {
      this.#reported = undefined;
      this.#server.show(openedProject(project, dataset, url));
      shown();
      await ended;
    };
    while (!superseded.aborted) {
      try {
        await withDataset(project, this.#options, show, { externalChanges: true });
      } catch (error) {
        this.#report(obstacleFor(error));
        shown();
        await Promise.race([ended, sleep(RETRY_MILLISECONDS)]);
      }
    }
  }

  /** Such a database is made from today's schema each time, and needs no migration. */
  #isInMemory(project: CheckedProject): boolean {
    return isInMemory(databaseAddress(project, this.#options).url);
  }

  #report(obstacle: Obstacle): void {
    const text = `${obstacle.title}.\n${obstacle.detail}`;
    if (text === this.#reported) return;
    this.#reported = text;
    warn(text);
    this.#server.showObstacle(obstacle);
  }
}

function openedProject(
  { schema, root }: CheckedProject,
  dataset: Dataset,
  url: string,
): OpenedProject {
  return {
    name: schema.settings.name ?? basename(root),
    database: withoutPassword(url),
    dataset,
    queries: schema.queries.map((query) => describeQuery(schema, query)),
    drawDiagram: async () => (await import("../../diagram/svg.js")).toSvg(diagramOf(schema)),
  };
}

function obstacleFor(error: unknown): Obstacle {
  return {
    title:
      error instanceof MigrationError
        ? "The database does not match the schema"
        : "The database cannot be opened",
    advice: "This page will carry on by itself once that is put right.",
    detail: hidePasswords(withoutConnectAdvice(messageOf(error))),
  };
}
