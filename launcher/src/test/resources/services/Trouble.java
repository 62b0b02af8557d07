import io.vertx.core.AbstractVerticle;
import java.util.ArrayList;
import java.util.List;

/** Does the harm that is sent to the address in its key {@code orders}, and answers all else. */
public class Trouble extends AbstractVerticle {
  private static final List<byte[]> HOARD = new ArrayList<>();

  @Override
  public void start() {
    vertx
        .eventBus()
        .consumer(
            config().getString("orders"),
            message -> {
              switch (message.body().toString().strip()) {
                case "leak" -> {
                  while (true) {
                    HOARD.add(new byte[1 << 16]);
                  }
                }
                case "spin" -> {
                  while (true) {
                    Thread.onSpinWait();
                  }
                }
                case "block" -> {
                  while (true) {
                    java.util.concurrent.locks.LockSupport.park();
                    Thread.interrupted();
                  }
                }
                case "exit" -> System.exit(7);
                default -> message.reply("pid " + ProcessHandle.current().pid());
              }
            });
  }
}
