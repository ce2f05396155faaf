/** The classes of the items, two of which belong together if they share a link. */
export function connected<T>(items: readonly T[], linksOf: (item: T) => number[]): T[][] {
  const itemsAt = Map.groupBy(
    items.flatMap((item) => linksOf(item).map((link) => ({ link, item }))),
    ({ link }) => link,
  );
  const left = new Set(items);
  const classes: T[][] = [];
  for (const first of left) {
    left.delete(first);
    const members = [first];
    // The list grows on the way.
    for (const member of members) {
      const links = linksOf(member);
      const neighbours = links.flatMap((link) => itemsAt.get(link) ?? []);
      for (const { item } of neighbours) if (left.delete(item)) members.push(item);
      links.forEach((link) => itemsAt.delete(link));
    }
    classes.push(members);
  }
  return classes;
}
