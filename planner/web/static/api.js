// Calls to the service. Pasted elements can be long, so they go in a body.

export class ApiError extends Error {
  constructor(message, field) {
    super(message);
    this.field = field;
  }
}

export function filled(options) {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value));
}

export function address(job, options, format) {
  return `api/v1/${job}?${new URLSearchParams(filled({ ...options, format }))}`;
}

export async function request(job, options, format) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(filled(options)) };
  let response;
  try {
    response = await (options.elements ? fetch(address(job, {}, format), post) : fetch(address(job, options, format)));
  } catch {
    throw new ApiError("The planning service does not answer. Check that it is still running.");
  }
  if (!response.ok) {
    const reply = await response.json().catch(() => ({ error: `The service failed with status ${response.status}.` }));
    throw new ApiError(reply.error, reply.field);
  }
  return response;
}

export async function answer(job, options = {}) {
  return (await request(job, options)).json();
}
