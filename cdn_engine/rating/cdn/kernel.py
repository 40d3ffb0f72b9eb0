"""One game after another: forecast, observe, pass messages, update."""

import math

import numpy as np

from ...compiling import inlined, kernel
from .. import normal
from ..forecast import DRAW, MEAN, MISHAP, VARIANCE
from ..games import Floats, Games
from .records import fields, record_reader
from .state import (
    OFFSET_WIDTH,
    PLAYER_WIDTH,
    SCALE_WIDTH,
    SCALES_WIDTH,
    bring_forward,
    mode_at,
    offset_at,
    player_at,
    scale_at,
)


class Team:
    mean: float
    variance: float
    noise: float
    share: float
    size: float
    out: float
    rel: float
    sd: float
    low: float
    high: float
    score: float
    g_low: float
    g_diff: float
    f_low: float
    f_lam: float
    b_low: float
    b_lam: float
    h00: float
    h10: float
    h01: float
    h11: float
    G: float
    H: float
    won: float


team_at = record_reader(Team)
TEAM_WIDTH = len(fields(Team))
GX, GW = np.polynomial.legendre.leggauss(6)


@inlined
def cdf2(x, y, rho):
    total = 0.0
    for i in range(6):
        r = 0.5 * rho * (1 + GX[i])
        total += (
            GW[i]
            * math.exp((r * x * y - 0.5 * (x * x + y * y)) / (1 - r * r))
            / math.sqrt(1 - r * r)
        )
    return max(normal.cdf(x) * normal.cdf(y) + total * rho / (4 * math.pi), 0.0)


@inlined
def clip(x, limit):
    return min(max(x, -limit), limit)


@inlined
def age(p, s, day):
    idle = day - s.day
    idle = min(idle, 1e6) if idle > 0.0 else 0.0
    if s.games > 0:
        keep = math.exp(-1.0 / p.form_games - idle / p.form_days)
        lost = 1.0 - keep
        fresh = p.form**2 * (1.0 - keep * keep)
        s.mean -= lost * s.form
        s.form *= keep
        s.variance += lost * (lost * s.form_variance - 2.0 * s.covariance) + fresh
        s.covariance = keep * (s.covariance - lost * s.form_variance) + fresh
        s.form_variance = keep * keep * s.form_variance + fresh
        s.variance += max(
            0.0, min(p.drift_per_game**2 + p.drift_per_day**2 * idle, 2.0 - s.variance)
        )
    if day == day:
        s.day = day


@inlined
def track(p, scale, spread):
    before = scale.spread if scale.games > 0 else spread
    if spread > 1e-300:
        if scale.games > 0 and before / 30 < spread < before * 30:
            scale.strikes = 0.0
            scale.games += 1
            scale.spread += (min(spread, 5 * before) - before) / min(scale.games, p.score_games)
        else:
            scale.strikes += 1
            if scale.strikes >= min(scale.games, 5.0):
                scale.spread, scale.games, scale.strikes = spread, 1.0, 0.0
    return max(before, 1e-300)


@inlined
def squash(p, u):
    u = clip(u, 6.0)
    return u / (1.0 + p.score_saturation * abs(u))


@inlined
def mass(lo, hi):
    return normal.cdf(-lo) - normal.cdf(-hi) if lo > 0 else normal.cdf(hi) - normal.cdf(lo)


@inlined
def dnf_rate(p, s, base):
    return min(base * (p.dnf_prior + s.dnfs) / (p.dnf_prior + s.expected_dnfs), 0.95)


@kernel
def play(settings, players, modes, variants, games, learn, forecast, means, sds):
    p = settings[0]
    most = 1
    for g in range(len(games.day)):
        most = max(most, games.team_start[g + 1] - games.team_start[g])
    teams = np.empty((most, TEAM_WIDTH))
    order = np.empty(most, np.int64)
    spare = np.empty((1, players.shape[1]))
    table = players if learn else spare
    for g in range(len(games.day)):
        t0 = games.team_start[g]
        N = games.team_start[g + 1] - t0
        code = games.mode[g]
        mode = mode_at(modes, code, 0)
        base = mode.dnfs / (mode.starts + 10.0)
        draw = min((mode.draws + 0.3) / (mode.closeness + 3.0), 0.95)
        sharp = p.sharpness * math.exp(mode.sharpness)
        finishers = 0
        for n in range(N):
            t = t0 + n
            T = team_at(teams, n, 0)
            m = v = wm = wv = k = 0.0
            mishap = 1.0
            out = True
            for seat in range(games.seat_start[t], games.seat_start[t + 1]):
                row = games.player[seat]
                if not learn:
                    for c in range(players.shape[1]):
                        spare[0, c] = players[row, c]
                    row = 0
                s = player_at(table, row, 0)
                if learn:
                    means[seat] = s.mean
                age(p, s, games.day[g])
                sm, sv = s.mean, s.variance
                if code:
                    bring_forward(table, row, PLAYER_WIDTH, OFFSET_WIDTH, code)
                    o = offset_at(table, row, PLAYER_WIDTH)
                    if o.variance == 0.0:
                        o.variance = p.mode_spread**2
                    sm += o.mean
                    sv += o.variance
                m += sm
                v += sv
                mishap *= dnf_rate(p, s, base)
                if learn:
                    w = games.weight[seat]
                    wm += w * sm
                    wv += w * w * sv
                    k += w
                    out = out and games.dnf[seat]
            count = float(games.seat_start[t + 1] - games.seat_start[t])
            size = math.log(count) if count > 1 else 0.0
            w = math.exp(-p.team_power * size) if count > 1 else 1.0
            home = (p.home + mode.home) * games.home[t]
            forecast[t, MEAN] = w * m + (p.team_size + mode.team_size) * size + home
            forecast[t, VARIANCE] = w * w * (v + count * p.beta**2) / sharp**2
            forecast[t, DRAW] = draw
            forecast[t, MISHAP] = mishap
            k = max(k, 1.0)
            if k != count:
                size = math.log(k)
                w = math.exp(-p.team_power * size)
            T.mean = w * wm + (p.team_size + mode.team_size) * size + home
            T.noise = w * w * k * p.beta**2
            T.variance = w * w * wv + T.noise
            T.share, T.size, T.out = w, size, out
            finishers += not out
        if not learn:
            continue
        # calibration
        for i in range(min(N - 1, 4)):
            a = (int(mode.games) * 4 + i) % N if N > 2 else 0
            b = (a + 1) % N
            if team_at(teams, a, 0).out + team_at(teams, b, 0).out > 0:
                continue
            a += t0
            b += t0
            gap = clip(
                (forecast[a, MEAN] - forecast[b, MEAN])
                / math.sqrt(forecast[a, VARIANCE] + forecast[b, VARIANCE]),
                7.0,
            )
            keep = 1 - 1 / p.draw_games
            mode.closeness = keep * mode.closeness + math.exp(-0.5 * gap * gap)
            mode.draws = keep * mode.draws + (games.rank[a] == games.rank[b])
            if games.rank[a] != games.rank[b]:
                gap = gap if games.rank[a] < games.rank[b] else -gap
                mode.sharpness = clip(
                    mode.sharpness
                    + p.sharpness_rate * clip(gap * normal.pdf(gap) / normal.cdf(gap), 4.0),
                    1.0,
                )
        mode.games += 1
        F = finishers
        if F < 2:
            F = N
            for n in range(N):
                team_at(teams, n, 0).out = 0.0
        for n in range(N):
            order[n] = n
        gap = 1
        while gap * 9 < N:
            gap = gap * 3 + 1
        while gap > 0:
            for i in range(gap, N):
                n = order[i]
                T = team_at(teams, n, 0)
                j = i
                while j >= gap:
                    u = order[j - gap]
                    U = team_at(teams, u, 0)
                    if (U.out, games.rank[t0 + u], -U.mean, U.variance) <= (
                        T.out,
                        games.rank[t0 + n],
                        -T.mean,
                        T.variance,
                    ):
                        break
                    order[j] = u
                    j -= gap
                order[j] = n
            gap //= 3
        centre = total = noise = sc = size = homes = 0.0
        for i in range(F):
            T = team_at(teams, order[i], 0)
            centre += T.mean / F
            total += T.variance
            noise += T.noise / F
            size += T.size / F
            homes += games.home[t0 + order[i]] / F
            T.score = clip(games.team_score[t0 + order[i]], 1e150)
            sc += T.score / F
        field = 0.0
        for i in range(N):
            T = team_at(teams, order[i], 0)
            T.rel = centre - T.mean
            var = T.variance * (1 - 2 / F) + total / F**2
            T.sd = math.sqrt(var)
            if i < F:
                field += (var + T.rel**2) / F
        field = math.sqrt(field)
        scored = games.team_score[t0] == games.team_score[t0] and p.score_share > 0
        i = 0
        lo = -np.inf
        last = np.inf
        spread = 0.0
        while i < F:
            j = i
            s_ = 0.0
            while j < F and games.rank[t0 + order[j]] == games.rank[t0 + order[i]]:
                s_ += team_at(teams, order[j], 0).score
                j += 1
            s_ = s_ / (j - i) - sc
            scored = scored and s_ <= last
            last = s_
            hi = field * normal.quantile(j / F) if j < F else np.inf
            margin = 1.25 * max(draw, 0.01) * math.sqrt(noise * (F - 1) / F)
            for q in range(i, j):
                T = team_at(teams, order[q], 0)
                T.low, T.high, T.score = lo, hi, s_
                T.won = i == 0 and j < N
                if j - i == F:
                    T.low, T.high, T.score = -margin, margin, 0.0
                elif F == 2:
                    T.low, T.high = lo + margin, hi - margin
                spread += abs(T.score) / F
            lo = hi
            i = j
        vt, vr = (variants, games.variant[g])
        if vr:
            bring_forward(variants, vr, 0, SCALES_WIDTH, code + 1)
            team_scale, own_scale = (
                scale_at(variants, vr, 1),
                scale_at(variants, vr, 1 + SCALE_WIDTH),
            )
        else:
            team_scale, own_scale = scale_at(modes, code, 8), scale_at(modes, code, 8 + SCALE_WIDTH)
        unit = 1.0
        mid = 0.0
        if scored:
            unit = track(p, team_scale, spread)
            for i in range(F):
                T = team_at(teams, order[i], 0)
                T.score = squash(p, T.score / unit) * p.score_gain * math.sqrt(noise * (F - 1) / F)
                mid += T.score / F
        for i in range(N):
            T = team_at(teams, order[i], 0)
            if i >= F:
                T.low, T.high = team_at(teams, order[F - 1], 0).low * 0.0, np.inf
            lo, hi = (T.low - T.rel) / T.sd, (T.high - T.rel) / T.sd
            shift = max(lo - 5.0, 0.0) + min(hi + 5.0, 0.0)
            lo, hi = max(lo - shift, -12.0), min(hi - shift, 12.0)
            hi = max(hi, lo + 1e-6)
            T.g_low, T.g_diff = normal.cdf(lo), mass(lo, hi)
            if scored and i < F:
                x = (normal.pdf(lo) - normal.pdf(hi)) / T.g_diff
                lo = hi = clip(x + p.score_share * ((mid - T.score - T.rel) / T.sd - x), 5.0)
                T.g_low, T.g_diff = normal.cdf(lo), normal.pdf(lo)
            T.low, T.high = lo, hi
            T.f_low, T.f_lam, T.b_low, T.b_lam = 1.0, 0.0, 1.0, 0.0
        d = 0.0 if scored else 1.0
        # chain
        rho, iw = p.h_rho, 1 / p.h_width
        for i in range(F - 1):
            T, U = team_at(teams, order[i], 0), team_at(teams, order[i + 1], 0)
            x0, x1, y0, y1 = (
                (T.low + p.h_offset) * iw,
                (T.high + p.h_offset) * iw,
                (U.low + p.h_offset) * iw,
                (U.high + p.h_offset) * iw,
            )
            T.h00 = cdf2(x0, y0, rho)
            if scored:
                r = math.sqrt(1 - rho * rho)
                T.h10 = normal.pdf(x0) * normal.cdf((y0 - rho * x0) / r) * iw
                T.h01 = normal.pdf(y0) * normal.cdf((x0 - rho * y0) / r) * iw
                T.h11 = normal.pdf(x0) * normal.pdf((y0 - rho * x0) / r) / r * iw * iw
            else:
                T.h10 = max(cdf2(x1, y0, rho) - T.h00, 0.0)
                T.h01 = max(cdf2(x0, y1, rho) - T.h00, 0.0)
                T.h11 = max(cdf2(x1, y1, rho) - T.h00 - T.h10 - T.h01, 0.0)
        for back in range(2):
            T = team_at(teams, order[F - 1 if back else 0], 0)
            x0, x1 = (T.low + p.h_offset) * iw, (T.high + p.h_offset) * iw
            low, lam = normal.cdf(x0), normal.pdf(x0) * iw if scored else mass(x0, x1)
            for q in range(F):
                i = F - 1 - q if back else q
                T = team_at(teams, order[i], 0)
                norm = low + lam
                low, lam = (low / norm, lam / norm) if norm > 1e-200 else (1.0, 0.0)
                if back:
                    T.b_low, T.b_lam = low, lam
                else:
                    T.f_low, T.f_lam = low, lam
                if q < F - 1:
                    low, lam = low * T.g_low, lam * (T.g_low + d * T.g_diff) + low * T.g_diff
                    L = team_at(teams, order[i - back], 0)
                    hx, hy = (L.h01, L.h10) if back else (L.h10, L.h01)
                    low, lam = (
                        low * hx + lam * (L.h00 + d * hx),
                        low * L.h11 + lam * (hy + d * L.h11),
                    )
        i = 0
        c = (F - 1) / F
        while i < N:
            j = i
            b = 0.0
            while (
                j < N
                and (j < F) == (i < F)
                and games.rank[t0 + order[j]] == games.rank[t0 + order[i]]
            ):
                T = team_at(teams, order[j], 0)
                low = T.f_low * T.b_low
                lam = T.f_lam * (T.b_low + d * T.b_lam) + T.f_low * T.b_lam
                T.f_lam = lam / (low + lam + 1e-300)
                j += 1
            for q in range(i, j):
                T = team_at(teams, order[q], 0)
                b = T.f_lam
                if q > i:
                    U = team_at(teams, order[q - 1], 0)
                    if U.mean == T.mean and U.variance == T.variance:
                        b = T.f_lam = U.f_lam
                a = 1 - b
                lo, hi = T.low, T.high
                pl, ph = normal.pdf(lo), normal.pdf(hi)
                if lo == hi:
                    L = a * ph + b * T.g_low
                    L1 = (b - a * hi) * ph
                    L2 = (a * (hi * hi - 1) - b * hi) * ph
                else:
                    L = T.g_diff + b * T.g_low
                    L1 = ph - a * pl
                    L2 = a * lo * pl - hi * ph
                G = L1 / L
                blame = p.dnf_blame if q >= F else 1.0
                T.G = blame * G * c / T.sd
                T.H = blame * min(max(G * G - L2 / L, 0.0), 1.0) * (c / T.sd) ** 2
            i = j
        for n in range(N):
            t = t0 + n
            T = team_at(teams, n, 0)
            if T.out == 0:
                mode.home += p.home_rate * T.G * (games.home[t] - homes) * T.noise
                mode.team_size += p.team_size_rate * T.G * (T.size - size) * T.noise
            s0, s1 = games.seat_start[t], games.seat_start[t + 1]
            known = sm = ss = 0.0
            for seat in range(s0, s1):
                s = player_at(players, games.player[seat], 0)
                w = T.share * games.weight[seat]
                G, H = w * T.G, w * w * T.H
                if code:
                    o = offset_at(players, games.player[seat], PLAYER_WIDTH)
                    o.mean += o.variance * G
                    o.variance *= max(1 - o.variance * H, 1e-6)
                absorb(s, G, H)
                s.mean += games.weight[seat] * p.experience / (p.experience_games + s.games)
                s.games += 1
                if base > 0 or games.dnf[seat]:
                    keep = 1 - 1 / p.dnf_games
                    s.dnfs = keep * s.dnfs + games.dnf[seat]
                    s.expected_dnfs = keep * s.expected_dnfs + base
                keep = 1 - 1 / p.dnf_pool_games
                mode.dnfs = keep * mode.dnfs + games.dnf[seat]
                mode.starts = keep * mode.starts + 1
                if (
                    s1 - s0 > 1
                    and games.score[seat] == games.score[seat]
                    and games.weight[seat] == 1
                ):
                    known += 1
                    sm += s.mean
                    ss += clip(games.score[seat], 1e150)
            if known > 1:
                spread = 0.0
                for seat in range(s0, s1):
                    if games.score[seat] == games.score[seat] and games.weight[seat] == 1:
                        spread += abs(clip(games.score[seat], 1e150) - ss / known) / known
                unit = track(p, own_scale, spread)
                for seat in range(s0, s1):
                    if games.score[seat] == games.score[seat] and games.weight[seat] == 1:
                        s = player_at(players, games.player[seat], 0)
                        u = p.own_score_gain * squash(
                            p, (clip(games.score[seat], 1e150) - ss / known) / unit
                        )
                        H = 1 / (s.variance + p.own_score_noise**2)
                        absorb(s, (u - (s.mean - sm / known)) * H, H * (1 - 1 / known))
            for seat in range(s0, s1):
                s = player_at(players, games.player[seat], 0)
                if T.out == 0 and T.won and (p.wins_never_lower > 0 or not (scored or known > 1)):
                    s.mean = max(s.mean, means[seat])
                means[seat] = s.mean
                sds[seat] = math.sqrt(s.variance)


@inlined
def absorb(s, G, H):
    H = min(H, 0.999999 / s.variance)
    s.mean += s.variance * G
    s.form += s.covariance * G
    s.form_variance -= s.covariance**2 * H
    keep = 1 - s.variance * H
    s.covariance *= keep
    s.variance *= keep
