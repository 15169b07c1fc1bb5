/** One of each kind of relation, for the tests of nested writes. */
export const kitchen = {
  schema: `
    database Kitchen { targets: [sqlite, postgres, mysql] }

    model Cook {
      id: int @id @auto
      name: string(40) @unique
      mentorId: int? @references(Cook, onDelete: setNull)
      look: json?
      pupils: Cook[]
      dishes: Dish[]
      knives: Knife[]
      hat: Hat?
      locker: Locker?
      idols: Cook[] @through(Follow, from: fan, to: idol)
    }
    model Follow {
      fanId: int @references(Cook, onDelete: cascade)
      idolId: int @references(Cook, onDelete: cascade)
      @@id([fanId, idolId])
    }
    model Hat { cookId: int @id @references(Cook)  size: int = 1 }
    model Locker { code: string(20) @id  cookId: int? @unique @references(Cook) }
    model Knife {
      id: uuid = uuid() @id
      mark: string(20) @unique
      cookId: int? @references(Cook)
      revision: int @version
      @@audit
    }
    model Dish {
      id: int @id @auto
      cookId: int @references(Cook)
      title: string(40)
      price: decimal(6, 2) = 0 @min(0)
      recipe: string? @encrypted
      tags: Tag[] @through(DishTag)
      parts: Part[]
      foods: Food[] @through(Part)
      @@unique([cookId, title])
    }
    model Tag {
      id: int @id @auto
      name: string(20) @unique @collate(nocase)
      code: string(20)? @unique
      dishes: Dish[] @through(DishTag)
    }
    model DishTag {
      dishId: int @references(Dish, onDelete: cascade)
      tagId: int @references(Tag)
      @@id([dishId, tagId])
    }
    model Food { id: string(20) @id }
    model Part {
      dishId: int @references(Dish, onDelete: cascade)
      foodId: string(20) @references(Food)
      grams: int
      steps: Step[]
      @@id([dishId, foodId])
    }
    model Step {
      id: int @id @auto
      dishId: int
      foodId: string(20)
      text: string(40)
      @@references([dishId, foodId], Part, to: [dishId, foodId], as: part, onDelete: cascade)
    }`,
  tables: "step part food dish_tag tag dish knife locker hat follow cook".split(" "),
};
