/** The user's own objects on the dashboard. */
import type { Labels } from '../../catalogue/types.ts';
import type { OwnObject, OwnObjects } from '../../objects/model.ts';
import { syntaxOf } from '../../objects/syntax.ts';
import { collected, isCounter, isNumber, labelColumn } from '../../objects/monitored.ts';

export interface OwnChart {
  readonly name: string;
  readonly legend: string;
  /** Grafana's name for it. */
  readonly unit: string;
  readonly isCounter: boolean;
  /** Where it shows states and not amounts. */
  readonly states?: Labels;
}

function unitOf(object: OwnObject): string {
  if (object.type === 'timeticks') return 'timeticks';
  const suffix = `${object.units ?? ''}${isCounter(object) ? '/s' : ''}`;
  return suffix ? `suffix: ${suffix}` : 'none';
}

export function ownCharts(own: OwnObjects | undefined): OwnChart[] {
  return collected(own)
    .filter(isNumber)
    .map((object) => {
      const names = [...(object.table?.parts ?? []), labelColumn(own, object.table) ?? []].flat();
      return {
        name: object.name,
        legend: names.map(({ name }) => `{{${name}}}`).join(' ') || object.name,
        unit: unitOf(object),
        isCounter: isCounter(object),
        states: syntaxOf(object).enumeration,
      };
    });
}
