/** A project's files by path, with migrations from `plannedHistory`. */
export function projectFiles(schema, migrations) {
  const files = { "schema.dsm": schema };
  for (const { name, snapshot, up, down } of migrations) {
    files[`migrations/${name}/snapshot.json`] = snapshot;
    for (const target of Object.keys(up).filter((each) => up[each] !== undefined)) {
      files[`migrations/${name}/${target}.up.sql`] = up[target];
      files[`migrations/${name}/${target}.down.sql`] = down[target];
    }
  }
  return files;
}
