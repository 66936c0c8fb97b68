import { writeIfChanged } from '../../lib/files.ts';
import { boardIndex, INDEX_FILE } from './board-index.ts';

writeIfChanged(INDEX_FILE, boardIndex());
// Only now, since both read that index.
const { filesWithBoards } = await import('./board-tables.ts');
const { objectsPage, PAGE_FILE } = await import('./objects-page.ts');

for (const [path, text] of filesWithBoards()) writeIfChanged(path, text);
writeIfChanged(PAGE_FILE, objectsPage());
