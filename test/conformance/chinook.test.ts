import { deepStrictEqual as equal } from "node:assert/strict";
import { test as uvuTest } from "uvu";
import { between, contains, every, gt, some } from "../../runtime/index.js";
import { everyBackend } from "../support/backends.js";
import * as chinook from "../support/chinook.js";
import { buildProject, fixtureFiles } from "../support/project.js";

const test = chinook.hasChinook ? uvuTest : uvuTest.skip;
const original = chinook.hasChinook && chinook.openOriginalChinook();
const project = await buildProject(fixtureFiles("chinook"));

const rows = (model, sql, ...values) =>
  original
    .prepare(sql)
    .all(values)
    .map((row) => chinook.chinookRow(model, row));

for (const backend of everyBackend) {
  let db;

  test(`${backend.name}: every row goes in and comes back`, async () => {
    ({ db } = await project.open(backend));
    equal(await chinook.loadChinook(db, original), 15_607);
    for (const model of chinook.chinookModels) {
      equal(await db[chinook.lowerFirst(model)].findAll(), chinook.chinookRows(original, model));
    }
  });

  test(`${backend.name}: filtered reads equal plain SQL`, async () => {
    const tracks = db.track
      .query()
      .where({ name: contains("Love"), unitPrice: "0.99", genre: some({ name: "Rock" }) });
    equal(
      await tracks.orderBy("composer", "desc").offset(3).limit(40).execute(),
      rows(
        "Track",
        `select t.* from Track t join Genre g using (GenreId)
        where instr(t.Name, 'Love') and UnitPrice = 0.99 and g.Name = 'Rock'
        order by Composer desc nulls first, TrackId limit 40 offset 3`,
      ),
    );
    const year = between(new Date("2022-01-01T00:00Z"), new Date("2022-12-31T00:00Z"));
    equal(
      await db.invoice
        .query()
        .where({ invoiceDate: year, billing: { state: null }, total: gt("5.94") })
        .execute(),
      rows(
        "Invoice",
        `select * from Invoice where InvoiceDate like '2022-%' and BillingState is null
        and Total > 5.94 order by InvoiceId`,
      ),
    );
    const long = { tracks: every({ milliseconds: gt(300_000) }) };
    equal(
      await db.artist
        .query()
        .where({ albums: some(long) })
        .orderBy("name")
        .execute(),
      rows(
        "Artist",
        `select * from Artist where ArtistId in (select ArtistId from Album join Track using (AlbumId)
        group by AlbumId having min(Milliseconds) > 300000) order by Name`,
      ),
    );
    const byCountry = await db.invoice
      .query()
      .groupBy(["billing.country"], (of) => ({ total: of.sum("total") }));
    equal(
      byCountry.map(Object.values),
      original
        .prepare(
          "select BillingCountry, format('%.2f', sum(Total)) from Invoice group by 1 order by 1",
        )
        .raw()
        .all(),
    );
  });

  test(`${backend.name}: nested reads equal plain SQL`, async () => {
    const artists = db.artist.query().include({
      albums: (albums) =>
        albums.include({ tracks: (q) => q.orderBy("milliseconds", "desc").limit(2) }),
    });
    equal(
      await artists.execute(),
      chinook.chinookRows(original, "Artist").map((artist) => ({
        ...artist,
        albums: rows("Album", "select * from Album where ArtistId = ? order by 1", artist.id).map(
          (album) => ({
            ...album,
            tracks: rows(
              "Track",
              "select * from Track where AlbumId = ? order by Milliseconds desc, 1 limit 2",
              album.id,
            ),
          }),
        ),
      })),
    );
    const playlistTracks =
      "select t.* from Track t join PlaylistTrack using (TrackId) where PlaylistId = ? order by 1";
    equal(
      await db.playlist.query().include({ tracks: true }).execute(),
      chinook
        .chinookRows(original, "Playlist")
        .map((list) => ({ ...list, tracks: rows("Track", playlistTracks, list.id) })),
    );
    equal(
      await db.employee.query().include({ manager: true, reports: true }).execute(),
      chinook.chinookRows(original, "Employee").map((employee) => ({
        ...employee,
        manager:
          rows("Employee", "select * from Employee where EmployeeId = ?", employee.reportsTo)[0] ??
          null,
        reports: rows(
          "Employee",
          "select * from Employee where ReportsTo = ? order by 1",
          employee.id,
        ),
      })),
    );
  });

  uvuTest.after(() => db?.close());
}

uvuTest.run();
