//! The states of a batch of particles.

/// Particle states, stored a component at a time so that loops over particles vectorise.
#[derive(Clone, Debug, Default)]
pub struct Cloud {
    dimension: usize,
    len: usize,
    values: Vec<f64>,
}

impl Cloud {
    /// Makes `len` particles at the origin.
    pub fn new(dimension: usize, len: usize) -> Self {
        Self { dimension, len, values: vec![0.0; dimension * len] }
    }

    /// Makes `len` copies of one state.
    #[doc(hidden)]
    pub fn repeat(state: &[f64], len: usize) -> Self {
        let values = state.iter().flat_map(|&value| std::iter::repeat_n(value, len)).collect();
        Self { dimension: state.len(), len, values }
    }

    #[doc(hidden)]
    pub fn scalar(values: Vec<f64>) -> Self {
        Self { dimension: 1, len: values.len(), values }
    }

    /// The number of particles.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no particles.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of components in each state.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// One component of every particle.
    #[inline(always)]
    pub fn component(&self, component: usize) -> &[f64] {
        &self.values[component * self.len..][..self.len]
    }

    /// One component of every particle, to write to.
    #[inline]
    pub fn component_mut(&mut self, component: usize) -> &mut [f64] {
        &mut self.values[component * self.len..][..self.len]
    }

    /// Returns the first few components at once.
    #[inline]
    pub fn components_mut<const COUNT: usize>(&mut self) -> [&mut [f64]; COUNT] {
        let mut rest = &mut self.values[..];
        std::array::from_fn(|_| rest.split_off_mut(..self.len).expect("the cloud has that many components"))
    }

    #[doc(hidden)]
    pub fn state(&self, particle: usize) -> Vec<f64> {
        (0..self.dimension).map(|component| self.values[component * self.len + particle]).collect()
    }

    /// The mean and the sd of each component, under masses that sum to 1.
    #[doc(hidden)]
    pub fn moments(&self, masses: &[f64]) -> (Vec<f64>, Vec<f64>) {
        (0..self.dimension())
            .map(|component| numbers::weighted_moments(self.component(component), masses))
            .unzip()
    }

    #[doc(hidden)]
    #[inline]
    pub fn copy_state(&self, particle: usize, into: &mut Vec<f64>) {
        into.clear();
        into.extend((0..self.dimension).map(|component| self.values[component * self.len + particle]));
    }

    /// Returns the first D components of one particle.
    #[inline]
    pub fn get<const D: usize>(&self, particle: usize) -> [f64; D] {
        std::array::from_fn(|component| self.values[component * self.len + particle])
    }

    /// Sets the state of one particle.
    #[inline]
    pub fn set(&mut self, particle: usize, state: &[f64]) {
        for (component, &value) in state.iter().enumerate() {
            self.values[component * self.len + particle] = value;
        }
    }

    /// Changes the shape, leaving the contents unspecified.
    #[doc(hidden)]
    pub fn reshape(&mut self, dimension: usize, len: usize) {
        (self.dimension, self.len) = (dimension, len);
        self.values.resize(dimension * len, 0.0);
    }

    /// Replaces this cloud by some of the components of `source`.
    #[doc(hidden)]
    pub fn copy_components(&mut self, source: &Cloud, components: std::ops::Range<usize>) {
        self.reshape(components.len(), source.len);
        self.values
            .copy_from_slice(&source.values[components.start * source.len..components.end * source.len]);
    }

    /// Replaces this cloud by the particles of `source` at `indices`.
    #[doc(hidden)]
    pub fn gather(&mut self, source: &Cloud, indices: &[u32]) {
        self.reshape(source.dimension, indices.len());
        for component in 0..source.dimension {
            numbers::gather(self.component_mut(component), source.component(component), indices);
        }
    }
}
