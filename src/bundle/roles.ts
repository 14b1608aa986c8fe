import type { Role } from './manifest.ts';

export function idsWithRole(conditions: readonly { id: string; role: Role }[], role: Role): string[] {
  return conditions.filter((condition) => condition.role === role).map(({ id }) => id);
}
