import dev.telestion.api.NoConfiguration;
import dev.telestion.api.TelestionVerticle;
import dev.telestion.api.WithFlow;
import io.vertx.core.buffer.Buffer;

/** Says when another million frames have reached it whole. */
public class Counter extends TelestionVerticle<NoConfiguration> implements WithFlow {
  private long frames;

  @Override
  public void onStart() {
    inlet("tm", frame -> {
      if (((Buffer) frame.body()).getByte(255) == '#' && ++frames % 1_000_000 == 0) {
        System.out.println("million");
      }
    });
  }
}
