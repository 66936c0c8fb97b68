import { writeIfChanged } from '../../lib/files.ts';
import { objectsPage, PAGE_FILE } from './objects-page.ts';

writeIfChanged(PAGE_FILE, objectsPage());
