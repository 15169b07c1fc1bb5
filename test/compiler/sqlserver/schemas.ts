export const SHOP = String.raw`
enum Tier { bronze, silver @value("it's"), gold }
type Address { street: string  zip: string(8) = "0" }

model Customer {
  id: int @id @auto
  email: string? @unique @collate(nocase)
  name: string(80) = "two\\\nGO\nlines"
  nick: string?
  tier: Tier = bronze
  active: bool = true
  score: float = -1.5
  big: bigint = 9007199254740993
  token: uuid = uuid(7)
  code: string = uuid()
  photo: bytes? = "00ff"
  born: date? = "2000-02-29"
  opens: time = "09:30:00"
  seen: datetime = now()
  epoch: datetime = "2026-01-01T00:00:00Z" @stored(epochSeconds)
  story: string(5000)?
  notes: json = { a: 1 }
  tags: string[] = ["a"]
  secret: string? @encrypted
  home: Address?
  greeting: string(90) @computed("Hi " || name)
  isGold: bool @computed(tier > silver and active)
  orders: Order[]

  @@unique([lower(nick)])
  @@index([score desc], where: active or score > 3)
  @@check(active or not (born is null) or name like "[a]%")
  @@search([name])
  @@softDelete
}

model Order {
  id: long @id
  customerId: int @references(Customer, onDelete: cascade, onUpdate: restrict)
  total: decimal(10, 2) = 0
  count: int
  each: decimal(10, 2)? @computed(total / count)
  paid: bool = false
  at: datetime

  @@unique([customerId], where: not paid and 0 < total and count not in (1, 2))
}

single Settings { theme: string = "dark" }

view Best {
  select c.name, count(*) filter (where o.paid) as paid, sum(o.count) as items, avg(o.total) as mean,
    max(c.tier) as tier, bool_and(o.paid) as settled, string_agg(o.id || "", ", " order by o.at) as ids,
    rank() over (order by sum(o.total) desc) as place
  from Customer c join Order o on o.customerId = c.id
  group by c.name having count(*) > 1 order by mean desc limit 10
}

view Facts {
  select id, true as yes, born > "2001-01-01" as young, weekday(seen) as day, year(epoch) as since,
    add_seconds(seen, big) as later, seconds_between(seen, now()) as age, start_of_month(seen) as month,
    substr(trim(name, "x"), id, 2) as part, length(name) as size, ends_with(name, code) as coded,
    cast(name as int) as number, seen || " " || tier || active as line, round(score, 1) as rounded,
    sqrt(score) as root, nick is distinct from name as differs, email ilike nick as alike,
    json_text(notes, "$.a[0].b") as b, json_length(notes, "$") as n, json_get(notes, "$.a") as a,
    "a" in tags as tagged, length(tags) as tagCount, lag(id) over (order by born) as previous,
    exists (select 1 from Order where customerId = Customer.id) as buys
  from Customer where id in (select customerId from Order) and active
}

view Numbers {
  with recursive n as (select 1 as i, "x" as text union all select i + 1, text || "x" from n where i < 5)
  select i, text from n except select c.id, c.name from Order o full join Customer c on c.id = o.customerId
}

view Raw { id: int } native { sqlserver: "select top (1) id from customer" }
`;
