package dev.telestion.launcher.e2e;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ScriptIT extends Lab {
  @Test
  void theEventBusTimersAndHttpWorkWithPlainObjectsInTheStylesOfVertx3And4() {
    write(
        "Peer.java",
        JavaSourceIT.verticle(
            "Peer",
            "vertx.eventBus().<io.vertx.core.json.JsonObject>consumer(\"java\", m -> m.reply(m.body().copy().put(\"seen\", m.body().encode() + m.headers().get(\"h\"))));"));
    write(
        "app.js",
        """
        #!/usr/bin/env telestion
        'use strict';
        const bus = vertx.eventBus();
        bus.consumer('double', message => message.reply({n: message.body().n * 2}));
        bus.request('double', {n: 1}, outcome => console.log('v4', outcome.succeeded(), outcome.result().body().n));
        bus.send('double', {n: 2}, function (reply, error) { console.log('v3', reply.body().n, error); });
        bus.send('double', {n: 3}, function (reply) { console.log('short', reply.body()); });
        bus.request('double', {n: 4}).map(reply => reply.body().n + 1).onSuccess(n => console.log(`future ${n}`));
        bus.send('nobody', 'x', (reply, error) => console.log('failed: ' + error.message));
        vertx.deployVerticle('Peer.java', {config: {}}, () =>
          bus.request('java', {n: 1, list: [1.5, 'a', null], big: config.big}, {headers: {h: '!'}}, outcome => console.log(outcome.result().body().seen)));
        let ticks = 0;
        vertx.setPeriodic(1, id => { if (++ticks === 3) console.log('ticks', ticks, vertx.cancelTimer(id)); });
        clearTimeout(setTimeout(() => console.log('cancelled'), 1));
        new Promise(resolve => setTimeout(resolve, 5, 'a-b')).then(text => console.log('promised', text.replace(/-/g, '+')));
        vertx.executeBlocking(() => 6 * 7).onSuccess(n => console.log('blocking', n));
        vertx.executeBlocking(promise => promise.complete({a: 1}), (result, error) => console.log('old blocking', result.a));
        vertx.sharedData().getLocalMap('m').put('k', {v: 5});
        console.log('map', vertx.sharedData().getLocalMap('m').get('k').v, vertx.getOrCreateContext().config().name, '100%');
        console.log('java', new (Java.type('java.lang.StringBuilder'))('ab').reverse().toString() === 'ba', new io.vertx.core.json.JsonObject().put('a', 1).encode());
        console.error('to stderr');

        const router = require('vertx-web-js/router').router(vertx);
        router.get('/:who').handler(c => c.response().setStatusCode(201).putHeader('x', 5).end('hello ' + c.pathParam('who')));
        vertx.createHttpServer({host: '127.0.0.1'}).requestHandler(router.accept).listen(0, '127.0.0.1').onSuccess(server =>
          vertx.createHttpClient().request('GET', server.actualPort(), '127.0.0.1', '/you').compose(request => request.send())
            .onSuccess(response => response.bodyHandler(body => console.log(response.statusCode(), response.getHeader('x'), body.toString()))));
        function vertxStop() { console.log('stopped after', ticks); }
        """);
    Launch launch = run("app.js", "--name", "Grüße", "--big:=9007199254740993");
    Stream.of(
            "v4 true 2",
            "v3 4 null",
            "short {\"n\":6}",
            "future 9",
            "failed: No handlers",
            "{\"n\":1,\"list\":[1.5,\"a\",null],\"big\":9007199254740993}!",
            "ticks 3 true",
            "promised a+b",
            "blocking 42",
            "old blocking 1",
            "map 5 Grüße 100%",
            "java true {\"a\":1}",
            "201 5 hello you")
        .forEach(
            line ->
                launch.until(
                    line,
                    () -> launch.stdout().contains(line) || launch.stderr().contains("Uncaught")));
    launch.stop();
    assertThat(launch.stderr()).contains("to stderr").doesNotContain("Uncaught");
    assertThat(launch.stdout())
        .contains("stopped after 3")
        .doesNotContain("cancelled", "to stderr");
  }

  @Test
  void requireFindsFilesFoldersJsonAndComputedNamesAndEachInstanceHasItsOwn() {
    write(
        "js/lib/a.js",
        "exports.name = 'a'; exports.other = require('./b').name; exports.count = 0;"
            .getBytes(UTF_16));
    write("js/lib/b.js", "module.exports = {name: 'b' + require('./a.js').name};");
    write("js/data.json", "\uFEFF{\"rate\": 9600, /* baud */}");
    write("js/node_modules/pack/package.json", "{\"main\": \"dist/entry\"}");
    write("js/node_modules/pack/dist/entry.js", "module.exports = () => 'packed';");
    write("js/kinds/fm.js", "exports.kind = 'fm';");
    write("js/kinds/broken.js", "not a script");
    write(
        "js/app.js",
        """
        try { require('./optional'); } catch (e) { console.log('did without'); }
        console.log(require('./lib/a').other, ++require('lib/a').count, require('./data').rate, require('pack')(), require('./kinds/' + config.kind).kind);
        exports.vertxStopAsync = done => vertx.setTimer(5, () => { console.log('late stop'); done.complete(); });
        """);
    Launch launch = run("js/app.js", "-instances", 2, "--kind", "fm");
    launch.until("both", () -> launch.stdout().lines().count() == 4).stop();
    assertThat(launch.stdout().lines().sorted())
        .containsExactly(
            "ba 1 9600 packed fm",
            "ba 1 9600 packed fm",
            "did without",
            "did without",
            "late stop",
            "late stop");
  }

  @Test
  void anErrorAtTheStartExitsWithItsFileAndLine() {
    write("lib.js", "exports.go = function () {\n  missing();\n};");
    write("app.js", "\n\nrequire('./lib').go();");
    assertThat(run("app.js").fails(15, "lib.js:2: ReferenceError", "app.js:3").stderr())
        .doesNotContain("org.mozilla");
  }

  @Test
  void laterErrorsAreLoggedWithTheirPlaceAndCounted() {
    write(
        "app.js",
        """
        vertx.setTimer(1, () => { throw new Error('lost lock'); });
        vertx.setTimer(1, () => Promise.reject(new Error('dropped')));
        vertx.setTimer(1, () => vertx.setTimer('soon', () => {}));
        vertx.setTimer(1, function again() { again(); });
        vertx.setTimer(1, () => { const loop = {}; loop.loop = loop; console.log(loop); vertx.eventBus().send('a', loop); });
        """);
    Launch launch = run("app.js", "--SERVICE_NAME", "app");
    launch
        .says("app.js:1: Error: lost lock")
        .says("app.js:2: a promise was rejected")
        .says("app.js:3: TypeError: setTimer does not take (string, function)")
        .says("app.js:4: ")
        .says("app.js:5: TypeError: The value contains itself");
    assertThat(statusOf("app").getInteger("errors")).isEqualTo(5);
    assertThat(launch.stop().stderr()).doesNotContain("org.mozilla", "StartException");
  }
}
