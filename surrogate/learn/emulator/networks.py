"""Small networks, side by side as an ensemble or alone, and the loop that trains them."""

from collections.abc import Callable
from itertools import pairwise

import torch
from torch import Tensor, nn


class Ensemble(nn.Module):
    """Independent perceptrons, each with a linear path, evaluated in one batched product."""

    centre: Tensor
    spread: Tensor

    def __init__(self, members: int, inputs: int, width: int, depth: int, outputs: int) -> None:
        super().__init__()
        sizes = list(pairwise([inputs, *[width] * depth, outputs]))
        self.weights = nn.ParameterList(torch.randn(members, a, b) * (0.7 / a**0.5) for a, b in sizes)
        self.biases = nn.ParameterList(torch.zeros(members, 1, b) for _, b in sizes)
        self.direct = nn.Parameter(torch.zeros(members, inputs, outputs))
        self.weights[-1].data *= 0.2
        self.register_buffer("centre", torch.zeros(inputs))
        self.register_buffer("spread", torch.ones(inputs))

    @classmethod
    def from_state(cls, state: dict[str, Tensor]) -> "Ensemble":
        members, inputs, outputs = state["direct"].shape
        depth = sum(name.startswith("weights") for name in state) - 1
        network = cls(members, inputs, state["weights.0"].shape[2], depth, outputs)
        network.load_state_dict(state)
        return network

    def standardise_like(self, inputs: Tensor) -> None:
        self.centre = inputs.mean(0)
        self.spread = inputs.std(0).clamp(min=0.02)

    def jittered(self, inputs: Tensor) -> Tensor:
        """The inputs with noise added. Training on them smooths over the solver's small jumps from mesh to mesh."""
        return inputs + 0.025 * self.spread * torch.randn_like(inputs)

    def inputs_in_use(self) -> Tensor:
        """A group-lasso penalty, which drops the inputs that matter little."""
        return self.weights[0].norm(dim=2).sum(1).mean()

    def forward(self, inputs: Tensor) -> Tensor:
        """From (row, input), or from (member, row, input), to (member, row, output)."""
        hidden = scaled = ((inputs - self.centre) / self.spread).expand(len(self.direct), -1, -1)
        for layer, (weight, bias) in enumerate(zip(self.weights, self.biases, strict=True)):
            hidden = torch.baddbmm(bias, nn.functional.silu(hidden) if layer else hidden, weight)
        return torch.baddbmm(hidden, scaled, self.direct)


def perceptron(inputs: int, width: int, outputs: int) -> nn.Sequential:
    """Three smooth hidden layers."""
    hidden = [layer for size in (inputs, width, width) for layer in (nn.Linear(size, width), nn.SiLU())]
    return nn.Sequential(*hidden, nn.Linear(width, outputs))


def train(
    network: nn.Module,
    loss_of: Callable[[Tensor], Tensor],
    rows: int,
    steps: int,
    batch: tuple[int, ...],
    decay: float,
    rate: float = 0.01,
) -> None:
    """AdamW on one cycle of the learning rate. ``loss_of`` takes random row numbers in the shape ``batch``."""
    optimiser = torch.optim.AdamW(network.parameters(), lr=rate, weight_decay=decay, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, rate, total_steps=steps, pct_start=0.1)
    for _ in range(steps):
        optimiser.zero_grad()
        loss_of(torch.randint(rows, batch)).backward()
        optimiser.step()
        schedule.step()
    network.requires_grad_(False)


def as_tensor(values: object) -> Tensor:
    return torch.as_tensor(values, dtype=torch.float32)
