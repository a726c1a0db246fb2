/** Keys become paths, so nothing but hex digits may get through. */
export function checkKey(key: string): string {
  if (!/^[\da-f]{2,64}\/[\da-f]{1,64}$/.test(key)) throw new TypeError(`${JSON.stringify(key)} is not a picture key.`);
  return key;
}

export function checkGroup(group: string): string {
  checkKey(`${group}/0`);
  return group;
}
