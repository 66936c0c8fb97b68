/** The names of the user's own objects in C. */

export function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z0-9])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, '_').toLowerCase();
}

export function functionName(verb: 'get' | 'set' | 'check' | 'notify', name: string): string {
  return `dot3_${verb}_${snakeCase(name)}`;
}

export function valueConstant(name: string, label: string): string {
  return `DOT3_VALUE_${snakeCase(name)}_${snakeCase(label)}`.toUpperCase();
}

export function notificationConstant(name: string): string {
  return `DOT3_NOTIFICATION_${snakeCase(name)}`.toUpperCase();
}
