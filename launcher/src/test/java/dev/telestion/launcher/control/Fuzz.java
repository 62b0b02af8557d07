package dev.telestion.launcher.control;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.telestion.bus.BusCounts;
import dev.telestion.bus.framing.Deframer;
import dev.telestion.bus.framing.FrameFormat;
import dev.telestion.bus.framing.FrameSink;
import dev.telestion.bus.framing.Framing;
import dev.telestion.common.BadInputException;
import dev.telestion.config.JsonText;
import dev.telestion.launcher.log.Redactor;
import dev.telestion.launcher.messages.Excerpt;
import dev.telestion.launcher.messages.Export;
import dev.telestion.launcher.supervisor.FakeStation;
import dev.telestion.launcher.supervisor.Supervisor;
import dev.telestion.resolver.model.Identifier;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32C;

/** The targets of {@code bin/fuzz}. Whatever one of them throws is a finding. */
public final class Fuzz {
  private Fuzz() {}

  private static void require(boolean holds, Object otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }

  /** The first bytes choose the format and the size of the reads. */
  public static final class Framings {
    private static final List<Framing> FRAMINGS = List.of(Framing.values());

    private Framings() {}

    public static void fuzzerTestOneInput(byte[] data) {
      if (data.length < 8) {
        return;
      }
      Map<String, Object> settings =
          Map.of(
              "maxFrameSize",
              1 + (data[1] & 0xff),
              "lengthBytes",
              1 + (data[2] & 3),
              "byteOrder",
              data[2] < 0 ? "big" : "little",
              "syncWord",
              data[3] < 0 ? "aa" : "aaaa55",
              "lengthAdjust",
              data[4] / 16,
              data[5] < 0 ? "frameLength" : "lengthOffset",
              data[5] & 15);
      FrameFormat format;
      try {
        format = FrameFormat.of(settings::get, FRAMINGS.get((data[0] & 0xff) % FRAMINGS.size()));
      } catch (IllegalArgumentException refused) {
        return;
      }
      for (byte[] frame :
          cut(format, Arrays.copyOfRange(data, 7, data.length), 1 + (data[6] & 63))) {
        require(frame.length <= format.maxFrameSize(), "a frame is too long");
        try {
          byte[] wire = format.encode(frame);
          List<byte[]> again = cut(format, wire, wire.length);
          // A packet alone has no neighbour to vouch for it, and may hold what looks like others.
          // A line that ends in CR is sent as one that ends in CR LF.
          require(
              format.framing() == Framing.CCSDS
                  || (format.framing() == Framing.LINE && new String(frame, UTF_8).endsWith("\r"))
                  || (!again.isEmpty() && Arrays.equals(again.get(0), frame)),
              "a frame does not survive being sent");
        } catch (FrameFormat.UnfitFrame refused) {
          require(!refused.reason().isEmpty(), "no reason");
        }
      }
    }

    private static List<byte[]> cut(FrameFormat format, byte[] stream, int read) {
      List<byte[]> frames = new ArrayList<>();
      Deframer deframer =
          format.newDeframer(
              new FrameSink() {
                @Override
                public void frame(byte[] bytes, int offset, int length) {
                  frames.add(Arrays.copyOfRange(bytes, offset, offset + length));
                }

                @Override
                public void skipped(String reason) {}
              });
      for (int at = 0; at < stream.length; at += read) {
        byte[] part = Arrays.copyOfRange(stream, at, Math.min(at + read, stream.length));
        deframer.feed(part, part.length);
      }
      deframer.finish();
      return frames;
    }
  }

  /** The input is the first entry, with a right checksum, and then the rest of the file as well. */
  public static final class Recordings {
    private Recordings() {}

    public static void fuzzerTestOneInput(byte[] data) throws IOException {
      CRC32C checksum = new CRC32C();
      checksum.update(data);
      ByteBuffer content = ByteBuffer.allocate(24 + 2 * data.length);
      content.put("TLSTNREC".getBytes(UTF_8)).putInt(1);
      content
          .putInt(data.length)
          .putInt(data.length ^ 0x544C5354)
          .putInt((int) checksum.getValue());
      Path file = Files.write(Path.of("input.rec"), content.put(data).put(data).array());
      for (Export.Format format : Export.Format.values()) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        new Export(new Excerpt(file, Set.of(), Long.MIN_VALUE, Long.MAX_VALUE), format, false)
            .writeTo(out);
        if (format != Export.Format.RAW) {
          require(!out.toString(UTF_8).contains("\u001b"), "an escape would reach the terminal");
        }
        if (format == Export.Format.JSONL) {
          out.toString(UTF_8).lines().forEach(JsonObject::new);
        }
      }
    }
  }

  public static final class Identifiers {
    private Identifiers() {}

    public static void fuzzerTestOneInput(byte[] data) {
      try {
        require(!Identifier.parse(new String(data, UTF_8)).toString().isEmpty(), "no text");
      } catch (BadInputException refused) {
        require(!refused.getMessage().isBlank(), "no reason");
      }
    }
  }

  /** An object or an array gives the fields, with which each command is tried. */
  public static final class ControlMessages {
    private static final Vertx VERTX = Vertx.vertx();
    private static final Supervisor SUPERVISOR =
        FakeStation.onItsOwnThread(FakeStation.member("a1"));
    private static final List<String> COMMANDS =
        List.of("status", "logs", "tail", "send", "start", "restart", "rollback");
    private static final List<String> FIELDS =
        List.of("service", "address", "json", "bytes", "lines", "count", "timeout", "request");

    private ControlMessages() {}

    public static void fuzzerTestOneInput(byte[] data) throws IOException {
      Object message;
      try {
        message = JsonText.read(new ByteArrayInputStream(data), "message");
      } catch (BadInputException refused) {
        return;
      }
      Map<String, Object> request = new HashMap<>();
      if (message instanceof List<?> values) {
        for (int i = 0; i < Math.min(values.size(), FIELDS.size()); i++) {
          request.put(FIELDS.get(i), values.get(i));
        }
      } else if (message instanceof Map<?, ?> fields) {
        fields.forEach((key, value) -> request.put(key.toString(), value));
      }
      for (String command : COMMANDS) {
        request.put("command", command);
        StringWriter answer = new StringWriter();
        new ControlRequests(
                SUPERVISOR,
                VERTX,
                new BusCounts(address -> address),
                new Redactor(),
                () -> false,
                () -> null,
                new EditedFiles())
            .answer(request, answer);
        List<JsonObject> lines =
            answer.toString().lines().filter(line -> !line.isEmpty()).map(JsonObject::new).toList();
        require(!lines.isEmpty(), "no answer");
      }
    }
  }
}
