// Brings package.json in step: its settings with src/options.ts, and its menus with src/file-formats.ts.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, ROOT } from './project';
import { menusWithEndings, settingsSchema } from './settings';

const manifest = readJson('package.json');
manifest.contributes.configuration.properties = settingsSchema();
manifest.contributes.menus = menusWithEndings(manifest.contributes.menus);
writeFileSync(join(ROOT, 'package.json'), `${JSON.stringify(manifest, null, 2)}\n`);
