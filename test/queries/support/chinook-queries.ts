// Each case is a name, a query over fixtures/chinook, and plain SQLite over the original database.
// Both are in full order. The original keeps money as doubles, so its side rounds or prints it.

const money = (sql) => `iif(${sql} is null, null, printf('%.2f', ${sql}))`;

export const chinookQueries = [
  ["allGenres", `select * from Genre order by id`, `select * from Genre order by 1`],
  [
    "longTracks",
    `select name, milliseconds from Track where milliseconds > 2900000 order by 2 desc, 1`,
    `select Name, Milliseconds from Track where Milliseconds > 2900000 order by 2 desc, 1`,
  ],
  [
    "codePointOrder",
    `select name from Artist order by name desc limit 20 offset 5`,
    `select Name from Artist order by 1 desc limit 20 offset 5`,
  ],
  [
    "nullsLast",
    `select company, id from Customer order by company, id`,
    `select Company, CustomerId from Customer order by 1 nulls last, 2`,
  ],
  [
    "nullsFirstDescending",
    `select home.state, id from Customer order by 1 desc, 2`,
    `select State, CustomerId from Customer order by 1 desc nulls first, 2`,
  ],
  [
    "countries",
    `select distinct billing.country from Invoice order by 1`,
    `select distinct BillingCountry from Invoice order by 1`,
  ],
  [
    "caseSensitive",
    `select id from Track where name like '%love%' order by id`,
    `select TrackId from Track where instr(Name, 'love') order by 1`,
  ],
  [
    "anyCase",
    `select id from Track where name ilike '%LOVE%' order by id`,
    `select TrackId from Track where Name like '%love%' order by 1`,
  ],
  [
    "accents",
    `select name from Artist where name ilike '%NAÇÃO%' order by 1`,
    `select Name from Artist where Name like '%nação%' order by 1`,
  ],
  [
    "inList",
    `select id from Invoice where billing.country in ('Chile', 'India') and total between 5 and 13.86 order by id`,
    `select InvoiceId from Invoice where BillingCountry in ('Chile', 'India') and Total between 5 and 13.86 order by 1`,
  ],
  [
    "minutes",
    `select id, milliseconds / 60000 as m, milliseconds % 60000 / 1000 as s from Track where albumId = 1 order by id`,
    `select TrackId, Milliseconds / 60000, Milliseconds % 60000 / 1000 from Track where AlbumId = 1 order by 1`,
  ],
  [
    "bits",
    `select id, bytes * 8 as bits from Track order by bits desc, id limit 5`,
    `select TrackId, Bytes * 8 from Track order by 2 desc, 1 limit 5`,
  ],
  [
    "fullNames",
    `select firstName || ' ' || upper(lastName) || ' #' || id as label from Customer order by id`,
    `select FirstName || ' ' || upper(LastName) || ' #' || CustomerId from Customer order by CustomerId`,
  ],
  [
    "domains",
    `select substr(email, strpos(email, '@') + 1) as domain, count(*) as n from Customer group by domain order by n desc, domain`,
    `select substr(Email, instr(Email, '@') + 1), count(*) from Customer group by 1 order by 2 desc, 1`,
  ],
  [
    "fallbacks",
    `select coalesce(company, nullif(home.state, 'SP'), 'none') as c from Customer order by id`,
    `select coalesce(Company, nullif(State, 'SP'), 'none') from Customer order by CustomerId`,
  ],
  [
    "lengthClasses",
    `select case when milliseconds < 60000 then 'short' when milliseconds < 300000 then 'usual' else 'long' end as class, count(*) as n from Track group by 1 order by 1`,
    `select case when Milliseconds < 60000 then 'short' when Milliseconds < 300000 then 'usual' else 'long' end, count(*) from Track group by 1 order by 1`,
  ],
  [
    "albumsOfArtists",
    `select r.name, a.title from Album a join Artist r on r.id = a.artistId order by a.id`,
    `select r.Name, a.Title from Album a join Artist r using (ArtistId) order by a.AlbumId`,
  ],
  [
    "withoutAlbums",
    `select r.name from Artist r left join Album a on a.artistId = r.id where a.id is null order by r.id`,
    `select r.Name from Artist r left join Album a using (ArtistId) where a.AlbumId is null order by r.ArtistId`,
  ],
  [
    "rightJoin",
    `select e.lastName, count(c.id) as n from Customer c right join Employee e on e.id = c.supportRepId group by e.id order by e.id`,
    `select e.LastName, count(c.CustomerId) from Employee e left join Customer c on e.EmployeeId = c.SupportRepId group by e.EmployeeId order by e.EmployeeId`,
  ],
  [
    "fullJoin",
    `select e.id as e, c.id as c from Employee e full join Customer c on c.home.city = e.home.city order by 1, 2`,
    `select e.EmployeeId, c.CustomerId from Employee e full join Customer c on c.City = e.City order by 1 nulls last, 2 nulls last`,
  ],
  [
    "crossJoin",
    `select g.name as g, m.name as m from Genre g, MediaType m where g.id < 3 order by g.id, m.id`,
    `select g.Name, m.Name from Genre g, MediaType m where g.GenreId < 3 order by g.GenreId, m.MediaTypeId`,
  ],
  [
    "selfJoin",
    `select e.firstName, m.firstName as manager from Employee e left join Employee m on m.id = e.reportsTo order by e.id`,
    `select e.FirstName, m.FirstName from Employee e left join Employee m on m.EmployeeId = e.ReportsTo order by e.EmployeeId`,
  ],
  [
    "joinUsing",
    `select trackId, count(*) as n from InvoiceLine join PlaylistTrack using (trackId) group by trackId order by n desc, trackId limit 10`,
    `select TrackId, count(*) from InvoiceLine join PlaylistTrack using (TrackId) group by 1 order by 2 desc, 1 limit 10`,
  ],
  [
    "salesByCountry",
    `select billing.country, sum(total) as sales from Invoice group by 1 having sum(total) > 40 order by sales desc, 1`,
    `select BillingCountry, ${money("sum(Total)")} from Invoice group by 1 having sum(Total) > 40 order by round(sum(Total), 2) desc, 1`,
  ],
  [
    "salesByGenre",
    `select g.name, sum(l.unitPrice * l.quantity) as sales from Genre g left join Track t on t.genreId = g.id left join InvoiceLine l on l.trackId = t.id group by g.name order by sales desc, g.name`,
    `select g.Name, ${money("sum(l.UnitPrice * l.Quantity)")} from Genre g left join Track t using (GenreId) left join InvoiceLine l using (TrackId) group by 1 order by round(sum(l.UnitPrice * l.Quantity), 2) desc nulls first, 1`,
  ],
  [
    "totalsAreExact",
    `select count(*) from Invoice i where total = (select sum(unitPrice * quantity) from InvoiceLine where invoiceId = i.id)`,
    `select count(*) from Invoice`,
  ],
  [
    "statistics",
    `select count(composer) as n, count(distinct composer) as d, min(name) as a, max(milliseconds) as b, sum(bytes) as c, avg(milliseconds) as e from Track`,
    `select count(Composer), count(distinct Composer), min(Name), max(Milliseconds), sum(Bytes), avg(Milliseconds) from Track`,
  ],
  [
    "meanInvoice",
    `select avg(total) as mean, round(avg(total), 2) as rounded from Invoice`,
    `select printf('%.6f', avg(Total)), ${money("avg(Total)")} from Invoice`,
  ],
  [
    "filtered",
    `select mediaTypeId, count(*) filter (where unitPrice > 1) as dear, bool_or(composer is null) as gaps from Track group by 1 order by 1`,
    `select MediaTypeId, sum(UnitPrice > 1), max(Composer is null) from Track group by 1 order by 1`,
  ],
  [
    "joinedTitles",
    `select artistId, string_agg(title, ' / ' order by title desc) as titles from Album group by 1 having count(*) > 3 order by 1`,
    `select ArtistId, group_concat(Title, ' / ' order by Title desc) from Album group by 1 having count(*) > 3 order by 1`,
  ],
  [
    "byYear",
    `select year(invoiceDate) as y, count(*) as n, max(date(invoiceDate)) as last from Invoice group by y order by y`,
    `select strftime('%Y', InvoiceDate) + 0, count(*), max(date(InvoiceDate)) from Invoice group by 1 order by 1`,
  ],
  [
    "byMonth",
    `select start_of_month(invoiceDate) as m, sum(total) as sales from Invoice where invoiceDate >= '2024-06-01' group by m order by m`,
    `select date(InvoiceDate, 'start of month'), ${money("sum(Total)")} from Invoice where InvoiceDate >= '2024-06-01' group by 1 order by 1`,
  ],
  [
    "ageAtHiring",
    `select days_between(birthDate, hireDate) as days, add_days(hireDate, 90) as review, weekday(hireDate) as w from Employee order by id`,
    `select julianday(HireDate) - julianday(BirthDate), date(HireDate, '90 days'), strftime('%u', HireDate) + 0 from Employee order by EmployeeId`,
  ],
  [
    "aboveAverage",
    `select id from Track t where milliseconds > 3 * (select avg(milliseconds) from Track where genreId = t.genreId) and albumId < 60 order by id`,
    `select TrackId from Track t where Milliseconds > 3 * (select avg(Milliseconds) from Track where GenreId = t.GenreId) and AlbumId < 60 order by 1`,
  ],
  [
    "latestInvoice",
    `select id, (select total from Invoice where customerId = c.id order by invoiceDate desc limit 1) as latest from Customer c order by id`,
    `select CustomerId, (select ${money("Total")} from Invoice where CustomerId = c.CustomerId order by InvoiceDate desc limit 1) from Customer c order by 1`,
  ],
  [
    "emptyPlaylists",
    `select id from Playlist p where not exists (select * from PlaylistTrack where playlistId = p.id) order by id`,
    `select PlaylistId from Playlist where PlaylistId not in (select PlaylistId from PlaylistTrack) order by 1`,
  ],
  [
    "neverSold",
    `select count(*) from Track where id not in (select trackId from InvoiceLine)`,
    `select count(*) from Track where TrackId not in (select TrackId from InvoiceLine)`,
  ],
  [
    "derivedTable",
    `select size, count(*) as albums from (select count(*) as size from Track group by albumId) group by size order by size`,
    `select size, count(*) from (select count(*) as size from Track group by AlbumId) group by 1 order by 1`,
  ],
  [
    "allCities",
    `select home.city from Customer union select home.city from Employee order by city`,
    `select City from Customer union select City from Employee order by 1`,
  ],
  [
    "everyone",
    `select 'staff' as role, lastName from Employee union all select 'buyer', lastName from Customer order by lastName, role`,
    `select 'staff', LastName from Employee union all select 'buyer', LastName from Customer order by 2, 1`,
  ],
  [
    "precedence",
    `select id from Genre except select genreId from Track where unitPrice > 1 intersect select genreId from Track where bytes > 500000000 order by 1`,
    `select GenreId from Genre except select * from (select GenreId from Track where UnitPrice > 1 intersect select GenreId from Track where Bytes > 500000000) order by 1`,
  ],
  [
    "bigSpenders",
    `with Spent as (select customerId, sum(total) as amount from Invoice group by 1), Usual as (select avg(amount) as mean from Spent) select c.lastName, amount from Spent join Customer c on c.id = customerId cross join Usual where amount > mean + 5 order by amount desc, 1`,
    `with s as (select CustomerId, round(sum(Total), 2) as amount from Invoice group by 1) select LastName, ${money("amount")} from s join Customer using (CustomerId) where amount > (select avg(amount) from s) + 5 order by amount desc, 1`,
  ],
  [
    "chainOfCommand",
    `with recursive Chain as (select id, 0 as depth, lastName as path from Employee where reportsTo is null union all select e.id, depth + 1, path || ' > ' || e.lastName from Employee e join Chain c on c.id = e.reportsTo) select * from Chain order by path`,
    `with recursive c(id, depth, path) as (select EmployeeId, 0, LastName from Employee where ReportsTo is null union all select EmployeeId, depth + 1, path || ' > ' || LastName from Employee join c on c.id = ReportsTo) select * from c order by path`,
  ],
  [
    "calendar",
    `with recursive Days(day) as (select cast('2021-01-01' as date) union all select add_days(day, 1) from Days where day < '2021-02-05') select day, count(i.id) as n from Days left join Invoice i on date(i.invoiceDate) = day group by day order by day`,
    `with recursive d(day) as (select '2021-01-01' union all select date(day, '1 day') from d where day < '2021-02-05') select day, count(InvoiceId) from d left join Invoice on date(InvoiceDate) = day group by 1 order by 1`,
  ],
  [
    "longestOfGenre",
    `select genreId, name from (select genreId, name, row_number() over (partition by genreId order by milliseconds desc, id) as place from Track) where place <= 2 order by genreId, place`,
    `select GenreId, Name from (select GenreId, Name, row_number() over (partition by GenreId order by Milliseconds desc, TrackId) as place from Track) where place <= 2 order by GenreId, place`,
  ],
  [
    "rankedCountries",
    `select billing.country, rank() over w as r, dense_rank() over w as d, percent_rank() over w as p from Invoice group by 1 window w as (order by sum(total) desc) order by r, 1`,
    `select BillingCountry, rank() over w, dense_rank() over w, percent_rank() over w from Invoice group by 1 window w as (order by round(sum(Total), 2) desc) order by 2, 1`,
  ],
  [
    "runningTotal",
    `select id, sum(total) over (order by id) as running, max(total) over (order by id rows between 2 preceding and 2 following) as peak from Invoice order by id`,
    `select InvoiceId, ${money("sum(Total) over (order by InvoiceId)")}, ${money("max(Total) over (order by InvoiceId rows between 2 preceding and 2 following)")} from Invoice order by 1`,
  ],
  [
    "gaps",
    `select id, days_between(lag(invoiceDate) over w, invoiceDate) as gap, ntile(3) over w as third, first_value(total) over w as first from Invoice where customerId <= 3 window w as (partition by customerId order by invoiceDate) order by id`,
    `select InvoiceId, julianday(InvoiceDate) - julianday(lag(InvoiceDate) over w), ntile(3) over w, ${money("first_value(Total) over w")} from Invoice where CustomerId <= 3 window w as (partition by CustomerId order by InvoiceDate) order by 1`,
  ],
  [
    "shareOfSales",
    `select supportRepId, round(100 * sum(total) / sum(sum(total)) over (), 2) as share from Invoice i join Customer c on c.id = i.customerId group by 1 order by 1`,
    `select SupportRepId, ${money("100 * sum(Total) / sum(sum(Total)) over ()")} from Invoice join Customer using (CustomerId) group by 1 order by 1`,
  ],
];
