export const SCHEMA = `
store content { url: "assets:content" }
store live { url: env("LIVE_URL", "memory:") }

model Kind { id: int @id  items: Item[]  @@store(content) }
model Item {
  id: bigint @id @auto
  name: string @unique
  rare: bool = false
  secret: string? @encrypted
  kindId: int? @references(Kind, onDelete: cascade)
  usages: Usage[]
  owners: Player[] @through(Usage)
  @@store(content)
  @@search([name])
}
model Lobby { id: int @id @auto  hostId: int @references(Player, as: host)  @@store(live) }
model Player { id: int @id @auto  name: string  usages: Usage[]  lobbies: Lobby[] }
model Usage {
  playerId: int @references(Player, onDelete: cascade)
  itemId: bigint @references(Item)
  @@id([playerId, itemId])
}
view RareItem { select id, name from Item where rare }
query named(rare: bool) { select name from Item where rare = :rare }
query swap(item: bigint) { update Usage set itemId = :item where playerId = 1 }
seed kinds { Kind { id: 7 } }`;
