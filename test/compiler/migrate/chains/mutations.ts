import { byId } from "./draft.js";
import { FIELD_MUTATIONS } from "./field-mutations.js";
import { OTHER_MUTATIONS } from "./other-mutations.js";

/** name: [what it needs, weight, change] */
const MUTATIONS = { ...FIELD_MUTATIONS, ...OTHER_MUTATIONS };

const WEIGHTED = Object.entries(MUTATIONS).flatMap(([name, [, weight]]) =>
  Array(weight).fill(name),
);

/** Changes the draft in one random way. The result may be a schema that the checker refuses. */
export function mutate(draft, random, name = random.pick(WEIGHTED)) {
  const fresh = (prefix) => ({ id: draft.nextId, name: `${prefix}${draft.nextId++}` });
  const model = random.pick(draft.models);
  const field = model && random.pick(model.fields.slice(1));
  const item = random.pick(draft.enums);
  const [needs, , change] = MUTATIONS[name];
  const context = { draft, random, fresh, model, field, item };
  if (!needs || context[needs]) change(context);
  prune(draft);
}

/** Takes away whatever has lost the thing that it refers to. */
function prune(draft) {
  const size = () => JSON.stringify(draft).length;
  for (let before; before !== size();) {
    before = size();
    for (const model of draft.models) {
      const has = (id) => byId(model.fields, id);
      const hasTarget = (reference) =>
        byId(byId(draft.models, reference.model)?.fields ?? [], reference.field);
      model.fields = model.fields.filter(
        ({ computed, reference }) =>
          (!computed || has(computed.of)) && (!reference || hasTarget(reference)),
      );
      if (!model.key.every(has)) model.key = [];
      model.groups = model.groups.filter(({ id }) =>
        model.fields.some(({ group }) => group === id),
      );
      model.indexes = model.indexes.filter((index) => index.fields.every(has));
      model.checks = model.checks.filter((check) => has(check.field));
    }
    draft.views = draft.views.filter((view) =>
      view.view
        ? byId(draft.views, view.view)
        : byId(byId(draft.models, view.model)?.fields ?? [], view.field),
    );
  }
}
