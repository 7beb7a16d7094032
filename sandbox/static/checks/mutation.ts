import { ts } from "ts-morph";
import { alternativesOf, type Inspection, isPrimitive } from "../syntax/inspection.js";
import {
  callOf,
  descendants,
  isAccess,
  isAssignment,
  isWritten,
  withWrappers,
} from "../syntax/syntax-tree.js";

const MUTATING_METHOD =
  /^(push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|set\w*|add|delete|clear|next)$/;
/** These return the receiver's own memory. */
const ALIASING_METHOD = /^(subarray|valueOf)$/;

/** Follows a value through aliases, members, callbacks and calls, to the places that may change it. */
export class MutationSearch {
  readonly #inspection: Inspection;
  readonly #visited = new Set<ts.Node>();

  constructor(inspection: Inspection) {
    this.#inspection = inspection;
  }

  /** Changes to what is held by the variable, or the variables of a pattern, with this declared name. */
  ofBinding(name: ts.BindingName | ts.PropertyName): ts.Node[] {
    if (ts.isObjectBindingPattern(name) || ts.isArrayBindingPattern(name)) {
      return name.elements.flatMap((element) =>
        ts.isBindingElement(element) ? this.ofBinding(element.name) : [],
      );
    }
    return this.#inspection.usesOf(name).flatMap((use) => this.ofValue(use));
  }

  /** Changes to the object that this expression gives, or to anything inside it. */
  ofValue(expression: ts.Node): ts.Node[] {
    if (this.#visited.has(expression) || isPrimitive(this.#inspection.typeOf(expression))) return [];
    this.#visited.add(expression);
    const node = withWrappers(expression);
    const { parent } = node;

    if (isAccess(parent)) return parent.expression === node ? this.#ofMember(parent) : [];
    if (ts.isCallOrNewExpression(parent))
      return parent.expression === node ? [] : this.#ofArgument(parent, node);
    if (ts.isVariableDeclaration(parent) || ts.isParameter(parent) || ts.isBindingElement(parent)) {
      return this.ofBinding(parent.name);
    }
    if (ts.isForOfStatement(parent) && ts.isVariableDeclarationList(parent.initializer)) {
      return this.ofBinding(parent.initializer.declarations[0].name);
    }
    if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent)) {
      return this.#holdsObjects(node) ? this.#ofContents(parent.parent) : [];
    }
    if (ts.isArrayLiteralExpression(parent)) return this.#ofContents(parent);
    if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
      return this.#ofProperty(parent.name, parent.parent);
    }
    if (ts.isPropertyDeclaration(parent)) return this.#ofProperty(parent.name);
    if (ts.isBinaryExpression(parent) && isAssignment(parent)) {
      return parent.right === node ? this.#ofTarget(parent.left) : [];
    }
    if (ts.isConditionalExpression(parent) || ts.isBinaryExpression(parent)) return this.ofValue(parent);
    if (ts.isReturnStatement(parent) || ts.isArrowFunction(parent)) return this.#ofResult(parent);
    return [];
  }

  #holdsObjects(node: ts.Node): boolean {
    const { checker } = this.#inspection;
    return alternativesOf(this.#inspection.typeOf(node)).some((type) => {
      const element = type.getNumberIndexType() ?? type.getStringIndexType();
      if (element) return !isPrimitive(element);
      const isCollection = /^(Readonly)?(Map|Set)$/.test(type.getSymbol()?.name ?? "");
      const parts = isCollection
        ? checker.getTypeArguments(type as ts.TypeReference).slice(0, 2)
        : type.getProperties().map((property) => checker.getTypeOfSymbol(property));
      return !parts.every(isPrimitive);
    });
  }

  /** For a new container of shared objects: the container itself is free to change. */
  #ofContents(container: ts.Node): ts.Node[] {
    const type = this.#inspection.typeOf(container);
    const isOnContainer = (change: ts.Node): boolean =>
      isAccess(change) && this.#inspection.typeOf(change.expression).getSymbol() === type.getSymbol();
    const isFlat = type.getNumberIndexType()?.getSymbol() !== type.getSymbol();
    return this.ofValue(container).filter((change) => !(isFlat && isOnContainer(change)));
  }

  #ofMember(access: ts.AccessExpression): ts.Node[] {
    if (isWritten(access)) return [access];
    const call = callOf(access);
    if (!call) return this.ofValue(access);

    const callee = this.#inspection.calleeOf(call);
    const origin = this.#inspection.originOf(callee);
    if (callee && origin === "candidate") return this.#ofThis(callee).length > 0 ? [access] : [];
    // The toolkit's objects exist to hold state.
    if (origin === "api") return ts.isMethodDeclaration(callee as ts.Node) ? [access] : [];

    const method = ts.isPropertyAccessExpression(access) ? access.name.text : (callee?.name?.getText() ?? "");
    if (MUTATING_METHOD.test(method)) return [access];
    if (ALIASING_METHOD.test(method)) return this.ofValue(call);
    if (!this.#holdsObjects(access.expression)) return [];
    const callbacks = [...(call.arguments ?? [])].filter(ts.isArrowFunction);
    const elements = callbacks.flatMap(({ parameters }) =>
      parameters.slice(method.startsWith("reduce") ? 1 : 0),
    );
    const changes = elements.flatMap(({ name }) => this.ofBinding(name));
    if (/^(map|flatMap|reduce\w*)$/.test(method)) return changes;
    return [
      ...changes,
      ...(/^(get|at|find|findLast)$/.test(method) ? this.ofValue(call) : this.#ofContents(call)),
    ];
  }

  #ofThis(method: ts.Node): ts.Node[] {
    if (this.#visited.has(method)) return [];
    // A search of its own, so that every caller of a method that changes `this` is found.
    const search = new MutationSearch(this.#inspection);
    for (const node of this.#visited) if (ts.isFunctionLike(node)) search.#visited.add(node);
    search.#visited.add(method);
    const uses = descendants(method).filter((node) => node.kind === ts.SyntaxKind.ThisKeyword);
    return uses.flatMap((use) => search.ofValue(use));
  }

  #ofArgument(call: ts.CallExpression | ts.NewExpression, argument: ts.Node): ts.Node[] {
    const index = call.arguments?.indexOf(argument as ts.Expression) ?? 0;
    const callee = this.#inspection.calleeOf(call);
    if (callee && this.#inspection.originOf(callee) === "candidate") {
      const parameter = callee.parameters.at(index);
      if (!parameter) return [];
      const asField = ts.isParameterPropertyDeclaration(parameter, callee)
        ? this.#ofProperty(parameter.name)
        : [];
      return [...this.ofBinding(parameter.name), ...asField];
    }
    const name = call.expression.getText();
    if (name === "Object.assign" && index === 0) return [call];
    if (name === "Object.freeze" || name === "Object.seal") return this.ofValue(call);
    const copies = /^(Object\.(values|entries)|Array\.from)$/.test(name);
    return copies && this.#holdsObjects(argument) ? this.#ofContents(call) : [];
  }

  /** The value was stored in a property: follows every read of a property with that declaration. */
  #ofProperty(name: ts.Node, literal?: ts.Node): ts.Node[] {
    const { checker, nodes } = this.#inspection;
    const declared =
      literal && checker.getContextualType(literal as ts.Expression)?.getProperty(name.getText());
    const declarations = [declared, checker.getSymbolAtLocation(name)].flatMap(
      (it) => it?.declarations ?? [],
    );
    return nodes
      .filter(ts.isPropertyAccessExpression)
      .filter((read) => read.name.text === name.getText())
      .filter((read) =>
        checker.getSymbolAtLocation(read)?.declarations?.some((it) => declarations.includes(it)),
      )
      .flatMap((read) => this.ofValue(read));
  }

  #ofTarget(target: ts.Node): ts.Node[] {
    if (ts.isIdentifier(target)) return this.ofBinding(target);
    return ts.isPropertyAccessExpression(target) ? this.#ofProperty(target.name) : [];
  }

  #ofResult(inside: ts.Node): ts.Node[] {
    const owner = ts.findAncestor(inside, ts.isFunctionLike);
    const calls = this.#inspection.nodes.filter(ts.isCallExpression);
    return calls
      .filter((call) => this.#inspection.calleeOf(call) === owner)
      .flatMap((call) => this.ofValue(call));
  }
}
