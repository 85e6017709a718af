/** What the printed routines have in common. In LASY. */

export const box = 'integer, intent(in) :: ixI^L, ixO^L';
export const [w, x] = ['w(ixI^S,nw)', 'x(ixI^S,ndim)'];
export const forEach = (names: string, text: (name: string) => string): string => names.split(' ').map(text).join('\n');
