import pg, { type ClientConfig } from "pg";
import type { Parameters } from "../../shared/server-url/parameters.js";

const METHODS = ["password", "md5", "gss", "sspi", "scram-sha-256", "oauth", "none"];
const SCRAM = "scram-sha-256";

/** The messages with which a server starts each method that `pg` has. */
const REQUESTS = {
  authenticationCleartextPassword: "password",
  authenticationMD5Password: "md5",
  authenticationSASL: SCRAM,
};

/** How a server may ask the client to sign in. `pg` by itself does whatever the server asks. */
export interface SignInRules {
  readonly methods: readonly string[];
  readonly needsChannelBinding: boolean;
}

export function readSignInRules(
  parameters: Parameters,
  needsChannelBinding: boolean,
): SignInRules | undefined {
  const listed = parameters.get("require_auth")?.split(",");
  if (!listed) return needsChannelBinding ? { methods: METHODS, needsChannelBinding } : undefined;
  const isNegated = listed[0]!.startsWith("!");
  const prefix = isNegated ? "!" : "";
  if (!listed.every((item) => METHODS.some((method) => item === prefix + method))) {
    const expected = `is a list of ${METHODS.join(", ")}, with ! before all of them or none.`;
    parameters.refuse("require_auth", expected);
  }
  const methods = METHODS.filter((method) => listed.includes(prefix + method) !== isNegated);
  return { methods, needsChannelBinding };
}

/** A client that holds the server to the rules, and leaves no socket open when it fails. */
export class CheckedClient extends pg.Client {
  readonly #rules: SignInRules | undefined;

  constructor(config: ClientConfig, rules: SignInRules | undefined) {
    super(config);
    this.#rules = rules;
    // `pg` would replace empty options with PGOPTIONS.
    const { connectionParameters } = this as unknown as { connectionParameters: ClientConfig };
    if (config.options === "") connectionParameters.options = undefined;
  }

  // A pool always gives a callback.
  override connect(callback?: unknown): never {
    const verdict = this.#rules && watchSignIn(this.connection, this.#rules);
    let isSettled = false;
    super.connect((failure: Error | null) => {
      if (isSettled) return;
      isSettled = true;
      const error = failure ?? verdict?.() ?? null;
      if (error) this.connection.stream.destroy();
      (callback as (error: Error | null, client: pg.Client) => void)(error, this);
    });
    return undefined as never;
  }
}

/** Returns what to call once the server has let the client in, for the rule that it has broken. */
function watchSignIn(connection: pg.Connection, rules: SignInRules): () => Error | undefined {
  let used = "none";
  let hasProvedItself = false;
  let refusal: Error | undefined;
  for (const [request, method] of Object.entries(REQUESTS)) {
    // This runs before `pg` answers, so a server that breaks a rule never gets the password.
    connection.prependListener(request, ({ mechanisms = [] }: { mechanisms?: string[] }) => {
      used = method;
      refusal ??= breachOf(rules, method, mechanisms.includes("SCRAM-SHA-256-PLUS"));
      if (refusal) connection.stream.destroy(refusal);
    });
  }
  // `pg` checks the server's proof when it comes, and does not miss it when it does not.
  connection.once("authenticationSASLFinal", () => (hasProvedItself = true));
  return () => {
    const isWaived = used === "none" || (used === SCRAM && !hasProvedItself);
    return refusal ?? (isWaived ? breachOf(rules, "none", false) : undefined);
  };
}

function breachOf(rules: SignInRules, method: string, canBind: boolean): Error | undefined {
  const fact =
    method === "none"
      ? "the server did not authenticate the client"
      : `the server asks for ${method} authentication`;
  if (!rules.methods.includes(method))
    return new Error(`${fact}, which require_auth does not allow.`);
  if (!rules.needsChannelBinding || canBind) return undefined;
  return new Error(`${fact}, and channel_binding=require needs SCRAM-SHA-256-PLUS.`);
}
