// Brings package.json's settings and menus, and the manual's tables, in step with their definitions in src/.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, ROOT } from './project';
import { REFERENCE_PAGE, withFreshTables } from './reference';
import { menusWithEndings, settingsSchema } from './settings';

const manifest = readJson('package.json');
manifest.contributes.configuration.properties = settingsSchema();
manifest.contributes.menus = menusWithEndings(manifest.contributes.menus);
writeFileSync(join(ROOT, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);

void withFreshTables(readFileSync(REFERENCE_PAGE, 'utf8')).then((page) =>
  writeFileSync(REFERENCE_PAGE, page),
);
