package dev.telestion.config;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.exc.StreamConstraintsException;

/** Says what is wrong with a JSON text in words that hold nothing of it. */
final class SyntaxErrors {
  private static final String[][] BY_PARSER_MESSAGE = {
    {"Unexpected end-of-input", "the JSON ends too early. A closing quote or bracket is missing."},
    {"Unexpected close marker", "this bracket does not match the one that is open."},
    {"Unrecognized token", "unknown word. Put text in double quotes."},
    {"Unrecognized character escape", "unknown escape. Write a backslash as \\\\."},
    {"hex-digit", "bad \\u escape. Write a backslash as \\\\."},
    {
      "Illegal unquoted character",
      "a line break or tab in a string. Close the quote, or escape it."
    },
    {"expecting a colon", "a colon is missing after the key."},
    {"expecting comma", "a comma is missing."},
    {"double-quote to start field name", "expected a key in double quotes."},
    {"Leading zeroes", "a number cannot start with 0. Put it in double quotes to keep the zeros."},
    {"umeric value", "not a JSON number."},
    {"Non-standard token", "not a JSON number."},
    {"valid value", "a value is missing."},
    {"expected a value", "a value is missing."},
  };

  private SyntaxErrors() {}

  static String explain(JsonProcessingException error, String text, int offset) {
    if (error instanceof StreamConstraintsException) {
      return "a number or key is longer than the limit (1,000 digits, 50,000 characters).";
    }
    char found = offset < text.length() ? text.charAt(offset) : ' ';
    if ("“”„‘’«»".indexOf(found) >= 0) {
      return "a typographic quote. JSON needs straight double quotes (\").";
    }
    if (text.stripLeading().startsWith("```") || text.startsWith("```", offset)) {
      return "a Markdown code fence. Delete the lines that start with ```.";
    }
    if (text.stripLeading().startsWith("<")) {
      return "this is HTML or XML, not JSON. If it is a saved web page, get the raw file.";
    }
    if (found == '\'') {
      return "a single quote. JSON needs double quotes (\").";
    }
    if (found > 127
        && (Character.isSpaceChar(found) || Character.getType(found) == Character.FORMAT)) {
      return "an invisible character (U+%04X), such as a non-breaking space. Delete it."
          .formatted((int) found);
    }
    for (String[] known : BY_PARSER_MESSAGE) {
      if (error.getOriginalMessage().contains(known[0])) {
        return known[1];
      }
    }
    return "this is not valid JSON.";
  }
}
