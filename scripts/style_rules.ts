/** The project's own rules for `deno lint`: a line of source does one thing. */

/** Whether the value of an expression is thrown away, so that its effect is all that it says. */
function standsAlone({ parent }: Deno.lint.AssignmentExpression | Deno.lint.SequenceExpression) {
  if (parent.type === "SequenceExpression") return parent.parent.type === "ForStatement";
  return parent.type === "ExpressionStatement" || parent.type === "ForStatement";
}

const isTest = (file: string) => /_test\.ts$|[\\/]testing[\\/]/.test(file);

const plugin: Deno.lint.Plugin = {
  name: "tetwave",
  rules: {
    "one-declaration": {
      create: (context) => ({
        VariableDeclaration(node) {
          if (node.declarations.length === 1 || node.parent.type === "ForStatement") return;
          context.report({ node, message: "Declare one thing in a statement." });
        },
      }),
    },
    "no-hidden-effect": {
      create(context) {
        const check = (node: Parameters<typeof standsAlone>[0]) => {
          if (standsAlone(node) || isTest(context.filename)) return;
          context.report({ node, message: "Give this effect a statement of its own." });
        };
        return { AssignmentExpression: check, SequenceExpression: check };
      },
    },
  },
};

export default plugin;
