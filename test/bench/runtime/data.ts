export const AUTHORS = 1000;
export const POSTS = 10_000;
/** How many visits there are when a sample starts. */
export const VISITS = 1000;
export const CHOICES = 10;

const instant = (index) => new Date(Date.UTC(2026, 0, 1) + index * 61_007);

export const slugOf = (index) => `post-number-${index}`;

export const authorAt = (index) => ({
  name: `Author ${index}`,
  email: `author${index}@blog.example`,
  active: index % 7 !== 0,
  joinedAt: instant(index),
});

export const postAt = (index) => ({
  authorId: (index % AUTHORS) + 1,
  slug: slugOf(index),
  title: `What we learnt in week ${index} of the project`,
  views: (index * 7919) % 100_000,
  rating: index % 5 === 0 ? null : (index % 40) / 8,
  published: index % 4 !== 0,
  createdAt: instant(index),
});

export const visitAt = (index) => ({
  postId: (index % POSTS) + 1,
  path: `/posts/${slugOf(index % POSTS)}`,
  referrer: index % 3 === 0 ? null : "https://search.example/results",
  seconds: index % 600,
  scrolled: (index % 64) / 64,
  bounced: index % 2 === 0,
  startedAt: instant(index),
});

export const pollAt = (index) => ({
  question: `Which is best in week ${index}?`,
  open: index % 2 === 0,
});

export const choiceAt = (index) => ({ label: `Choice ${index}`, votes: index % 7 });

export const rowsOf = (count, rowAt) => Array.from({ length: count }, (_, index) => rowAt(index));

export function* chunksOf(rows, size) {
  for (let start = 0; start < rows.length; start += size) yield rows.slice(start, start + size);
}
