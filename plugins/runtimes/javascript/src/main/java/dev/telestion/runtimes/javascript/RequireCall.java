package dev.telestion.runtimes.javascript;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import org.mozilla.javascript.Token;
import org.mozilla.javascript.ast.AstNode;
import org.mozilla.javascript.ast.AstRoot;
import org.mozilla.javascript.ast.ConditionalExpression;
import org.mozilla.javascript.ast.FunctionCall;
import org.mozilla.javascript.ast.FunctionNode;
import org.mozilla.javascript.ast.IfStatement;
import org.mozilla.javascript.ast.InfixExpression;
import org.mozilla.javascript.ast.Name;
import org.mozilla.javascript.ast.StringLiteral;
import org.mozilla.javascript.ast.SwitchStatement;
import org.mozilla.javascript.ast.TemplateCharacters;
import org.mozilla.javascript.ast.TemplateLiteral;
import org.mozilla.javascript.ast.TryStatement;

/**
 * A call of {@code require} in a script's text.
 *
 * @param id its argument, or the start of it if the rest is computed
 * @param certain whether loading the script is sure to reach it
 */
record RequireCall(String id, boolean computed, boolean certain, int line) {
  static List<RequireCall> allIn(AstRoot script) {
    List<RequireCall> calls = new ArrayList<>();
    script.visit(
        node -> {
          if (node instanceof FunctionCall call
              && call.getTarget() instanceof Name name
              && name.getIdentifier().equals("require")
              && call.getArguments().size() == 1) {
            AstNode argument = call.getArguments().get(0);
            calls.add(
                new RequireCall(
                    startOf(argument),
                    !(argument instanceof StringLiteral),
                    isCertain(call),
                    call.getLineno()));
          }
          return true;
        });
    return calls;
  }

  private static String startOf(AstNode argument) {
    if (argument instanceof InfixExpression sum && sum.getOperator() == Token.ADD) {
      return startOf(sum.getLeft());
    } else if (argument instanceof TemplateLiteral template
        && !template.getElements().isEmpty()
        && template.getElements().get(0) instanceof TemplateCharacters start) {
      return requireNonNullElse(start.getValue(), "");
    }
    return argument instanceof StringLiteral literal ? literal.getValue() : "";
  }

  private static boolean isCertain(AstNode call) {
    int functions = 0;
    for (AstNode around = call; around != null; around = around.getParent()) {
      functions += around instanceof FunctionNode ? 1 : 0;
      if (around instanceof TryStatement
          || around instanceof IfStatement
          || around instanceof SwitchStatement
          || around instanceof ConditionalExpression
          || around.getType() == Token.AND
          || around.getType() == Token.OR) {
        return false;
      }
    }
    // The one function is the module's own.
    return functions <= 1;
  }
}
