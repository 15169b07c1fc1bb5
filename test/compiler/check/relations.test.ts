import { test } from "uvu";
import * as assert from "uvu/assert";
import { schemaOf } from "../../support/check.js";

const columns = (fields) => fields.map(({ column }) => column).join();

function relationsOf(model) {
  return model.relations.map((relation) =>
    relation.kind === "through"
      ? `${relation.name}: ${relation.through}(${columns(relation.from.fields)} -> ${columns(relation.to.fields)})`
      : `${relation.name}: ${relation.kind}${relation.optional ? "?" : ""} ${columns(relation.fields)} = ${relation.target}(${columns(relation.targetFields)})`,
  );
}

const indexesOf = (model) =>
  model.indexes.map(({ name, where, amongLiveRows }) =>
    amongLiveRows ? `${name} live` : where ? `${name} partial` : name,
  );

test("references make relations, and their other sides mirror them", () => {
  const { models } = schemaOf(`
    model Person {
      id: int @id
      email: string @unique
      boss_id: int? @references(Person, onDelete: setNull, onUpdate: cascade, deferred: true)
      staff: Person[]
      passport: Passport?
      sent: Letter[] @via(sender)
      received: Letter[] @via(addressee)
    }
    model Passport { id: int @id @references(Person) }
    model Letter {
      id: int @id
      senderID: int @references(Person)
      addressee: string(200) @references(Person.email, as: receiver)
    }`);
  assert.equal(relationsOf(models.get("Person")), [
    "boss: reference? boss_id = Person(id)",
    "staff: many id = Person(boss_id)",
    "passport: one? id = Passport(id)",
    "sent: many id = Letter(sender_id)",
    "received: many email = Letter(addressee)",
  ]);
  assert.equal(relationsOf(models.get("Passport")), ["person: reference id = Person(id)"]);
  const options = (name) => {
    const { onDelete, onUpdate, deferred } = models.get(name).foreignKeys[0];
    return [onDelete, onUpdate, deferred];
  };
  assert.equal(options("Person"), ["setNull", "cascade", true]);
  assert.equal(options("Letter"), ["noAction", "noAction", false]);
});

test("a composite reference pairs its fields in the order written", () => {
  const { models } = schemaOf(`
    model Seat { row: string  number: int  @@id([row, number])  tickets: Ticket[] }
    model Ticket { id: int @id  n: int  r: string  @@references([n, r], Seat, to: [number, row]) }`);
  assert.equal(relationsOf(models.get("Ticket")), ["seat: reference n,r = Seat(number,row)"]);
  assert.equal(relationsOf(models.get("Seat")), ["tickets: many number,row = Ticket(n,r)"]);
});

test("many-to-many finds its ends, and one end settles the other", () => {
  const { models } = schemaOf(`
    model Person {
      id: int @id
      follows: Person[] @through(Follow, from: fanId)
      fans: Person[] @through(Follow, to: fan)
      clubs: Club[] @through(Member)
    }
    model Club { id: int @id }
    model Member { clubId: int @references(Club)  personId: int @references(Person)  @@keyless }
    model Follow { fanId: int @references(Person)  idolId: int @references(Person)  @@keyless }`);
  assert.equal(relationsOf(models.get("Person")), [
    "follows: Follow(fan_id -> idol_id)",
    "fans: Follow(idol_id -> fan_id)",
    "clubs: Member(person_id -> club_id)",
  ]);
  assert.is(models.get("Person").relations[2].to.name, "member_club_id_fkey");
});

test("a reference in a type is made at each use", () => {
  const { models } = schemaOf(`
    type Address { countryId: string @references(Country) }
    model Country { code: string @id  residents: Person[] @via(home.countryId) }
    model Person { id: int @id  home: Address  work: Address? }`);
  assert.equal(relationsOf(models.get("Person")), [
    "homeCountry: reference home_country_id = Country(code)",
    "workCountry: reference? work_country_id = Country(code)",
  ]);
  assert.equal(relationsOf(models.get("Country")), [
    "residents: many code = Person(home_country_id)",
  ]);
});

test("referencing columns get an index unless a whole one leads with them", () => {
  const { models } = schemaOf(`
    model P { id: int @id }
    model T {
      aId: int @references(P)
      bId: int @references(P)
      cId: int @references(P)
      dId: int @references(P)
      eId: int @references(P, index: false)
      @@id([aId, bId])
      @@index([cId desc, aId])
      @@index([dId, aId], where: dId > 0)
    }`);
  assert.equal(indexesOf(models.get("T")), [
    "t_c_id_a_id_idx",
    "t_d_id_a_id_idx partial",
    "t_b_id_idx",
    "t_d_id_idx",
  ]);
});

test("soft deletion frees unique values, except those that are referred to", () => {
  const { models } = schemaOf(`
    model Person {
      id: int @id
      email: string @unique
      code: string @unique
      nick: string @unique(where: nick <> '') @index
      card: Card?
      @@softDelete
    }
    model Card {
      id: int @id
      code: string @unique @references(Person.code, onDelete: cascade)
      @@softDelete
    }`);
  const [person, card] = models.values();
  assert.equal(indexesOf(person), [
    "person_email_key live",
    "person_code_key",
    "person_nick_key partial",
    "person_nick_idx",
  ]);
  assert.is(person.indexes[2].where.operator, "and");
  assert.equal(indexesOf(card), ["card_code_key live", "card_code_idx"]);
  assert.equal([person.cascadeMark, card.cascadeMark], [undefined, "dsm_cascaded"]);
});

test.run();
