/** Where other tools note the migrations that they have run, by the table's name in lower case. */
const OWNERS = new Map([
  ["_prisma_migrations", "Prisma"],
  ["__drizzle_migrations", "Drizzle"],
  ["kysely_migration", "Kysely"],
  ["kysely_migration_lock", "Kysely"],
  ["knex_migrations", "Knex"],
  ["knex_migrations_lock", "Knex"],
  ["sequelizemeta", "Sequelize"],
  ["typeorm_metadata", "TypeORM"],
  ["mikro_orm_migrations", "MikroORM"],
  ["pgmigrations", "node-pg-migrate"],
  ["schema_migrations", "another migration tool"],
  ["ar_internal_metadata", "Rails"],
  ["django_migrations", "Django"],
  ["alembic_version", "Alembic"],
  ["flyway_schema_history", "Flyway"],
  ["databasechangelog", "Liquibase"],
  ["databasechangeloglock", "Liquibase"],
  ["__efmigrationshistory", "Entity Framework"],
  ["__diesel_schema_migrations", "Diesel"],
  ["_sqlx_migrations", "SQLx"],
  ["goose_db_version", "goose"],
  ["room_master_table", "Room"],
  ["android_metadata", "Android"],
]);

export function toolThatOwns(table: string): string | undefined {
  return OWNERS.get(table.toLowerCase());
}
