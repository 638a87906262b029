import type { Expression } from "../../syntax/tree.ts";

const LONGEST_LABEL = 48;

/** A short name for what an expression gives, such as "norm(vel)" for `norm(.vel) -> km/h`; none if it is too involved. */
export function labelOf(expression: Expression | undefined): string | undefined {
  const label = expression && spell(expression);
  return label && label.length <= LONGEST_LABEL && !label.includes("…") ? label : undefined;
}

function spell(expression: Expression): string {
  switch (expression.kind) {
    case "name":
    case "column":
      return expression.name;
    case "number":
      return String(expression.value);
    case "field":
      return `${spell(expression.subject)}.${expression.name.text}`;
    case "chain":
      return spell(expression.subject);
    case "unit":
      return spell(expression.operand) + (expression.operand.kind === "number" ? ` ${expression.unit.text}` : "");
    case "group":
      return expression.inner.kind === "binary" ? `(${spell(expression.inner)})` : spell(expression.inner);
    case "unary":
      return `${expression.operator === "not" ? "not " : expression.operator}${spell(expression.operand)}`;
    case "binary":
      if (expression.operator === "in" || expression.operator === "at") return spell(expression.left);
      return `${spell(expression.left)} ${expression.operator} ${spell(expression.right)}`;
    case "call":
      return `${spell(expression.callee)}(${expression.args.map(({ value }) => spell(value)).join(", ")})`;
    default:
      return "…";
  }
}

/** The items of a list as it was written, also under a change of unit. */
export function itemsOf(expression: Expression | undefined): Expression[] | undefined {
  if (expression?.kind === "chain") return itemsOf(expression.subject);
  if (expression?.kind === "unit") return itemsOf(expression.operand);
  if (expression?.kind === "group") return itemsOf(expression.inner);
  return expression?.kind === "list" ? expression.items : undefined;
}
