package dev.telestion.bus.body;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayOutputStream;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The ways in which C, Python and microcontrollers print a number that is not finite. */
public final class OddNumbers {
  private static final Pattern SPELLING =
      Pattern.compile(
          "(?i)([-+]?)(?:(inf(?:inity)?|1\\.#INF\\d*)|[qs]?nan(?:\\(\\w*\\))?|1\\.#(?:IND|[QS]NAN)\\d*)");
  private static final int LONGEST = 32;

  private OddNumbers() {}

  public static boolean isOne(String text) {
    return SPELLING.matcher(text).matches();
  }

  /** The JSON with each of them as NaN, Infinity or -Infinity. The same array if it has none. */
  static byte[] respell(byte[] json) {
    ByteArrayOutputStream respelled = null;
    int copied = 0;
    for (int at = 0; at < json.length; at++) {
      if (json[at] == '"') {
        for (at++; at < json.length && json[at] != '"'; at++) {
          at += json[at] == '\\' ? 1 : 0;
        }
      } else if (isInWord(json[at])) {
        int start = at;
        boolean mayBeOdd = false;
        for (; at < json.length && isInWord(json[at]); at++) {
          mayBeOdd |= json[at] == 'n' || json[at] == 'N';
        }
        Matcher word =
            mayBeOdd && at - start <= LONGEST
                ? SPELLING.matcher(new String(json, start, at - start, ISO_8859_1))
                : null;
        if (word != null && word.matches()) {
          respelled = respelled != null ? respelled : new ByteArrayOutputStream();
          respelled.write(json, copied, start - copied);
          String sign = word.group(1).equals("-") ? "-" : "";
          respelled.writeBytes(
              (word.group(2) == null ? "NaN" : sign + "Infinity").getBytes(ISO_8859_1));
          copied = at;
        }
        at--;
      }
    }
    if (respelled == null) {
      return json;
    }
    respelled.write(json, copied, json.length - copied);
    return respelled.toByteArray();
  }

  private static boolean isInWord(byte letter) {
    return letter > ' ' && "\"{}[]:,".indexOf(letter) < 0;
  }
}
